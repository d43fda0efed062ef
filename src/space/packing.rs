//! Lists of pieces as small numbers: each piece says how it differs from the one before.

use super::Piece;
use crate::base::Pack;
use crate::design::NetId;
use crate::geom::Point;

impl Pack for Vec<Piece> {
    fn pack(&self, numbers: &mut Vec<i32>) {
        let mut last = Point::default();
        for piece in self {
            numbers.extend(piece.numbers(std::mem::replace(&mut last, piece.rect.lo)));
        }
    }

    fn unpack(numbers: &[i32]) -> Self {
        let mut last = Point::default();
        let pieces = numbers.as_chunks().0.iter().map(|&numbers| {
            let piece = Piece::from_numbers(numbers, last);
            last = piece.rect.lo;
            piece
        });
        pieces.collect()
    }
}

impl Pack for Vec<(NetId, Piece)> {
    fn pack(&self, numbers: &mut Vec<i32>) {
        let (nets, pieces): (Vec<_>, Vec<_>) = self.iter().copied().unzip();
        let mut last = 0;
        numbers.extend(
            nets.iter().map(|net| net.0 as i32 - std::mem::replace(&mut last, net.0 as i32)),
        );
        pieces.pack(numbers);
    }

    fn unpack(numbers: &[i32]) -> Self {
        let ((steps, pieces), mut last) = (numbers.split_at(numbers.len() / 8), 0);
        let nets = steps.iter().map(|step| {
            last += step;
            NetId(last as u32)
        });
        nets.zip(Vec::<Piece>::unpack(pieces)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::fixture::{demo, random_piece, space};
    use crate::space::{FixedShapes, pieces_of};

    #[test]
    fn pieces_unpack_as_they_were() {
        let design = demo();
        let fixed = FixedShapes::new(&design);
        let (space, mut random) = (space(&design, &fixed), fastrand::Rng::with_seed(1));
        for count in [0, 1, 500] {
            let area = crate::geom::Rect::new(9_000, 9_000, 12_000, 12_000);
            let mut pieces =
                Vec::from_iter((0..count).map(|_| random_piece(&space, area, &mut random)));
            pieces_of(&mut pieces);
            let owned =
                Vec::from_iter(pieces.into_iter().map(|it| (NetId(random.u32(..1 << 24)), it)));
            let mut numbers = Vec::new();
            owned.pack(&mut numbers);
            assert_eq!(Vec::<(NetId, Piece)>::unpack(&numbers), owned);
        }
    }
}
