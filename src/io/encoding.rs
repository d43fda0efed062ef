//! From the bytes of a file to its text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use ripup_parsers::limits::{FILE_BYTES, FREE_UNPACKED_BYTES, UNPACKING_RATIO};

use crate::base::Error;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();
/// The bytes that tell what kind of file it is.
const HEAD: usize = 256;

/// The text of a plain or gzipped file, and whether it was Latin-1.
pub fn read(path: &Path) -> Result<(String, bool), Error> {
    let failed = |error: io::Error| Error::reading(path, &error);
    let refused =
        |cause: &str, remedy: &str| Error::new(format!("{} {cause}", path.display()), remedy);
    let too_large = || refused(&format!("holds more than {FILE_BYTES} bytes"), "split the design");
    let binary = || {
        refused("is not UTF-8, UTF-16 or Latin-1 text", "give the text itself, plain or gzipped")
    };

    let mut file = File::open(path).map_err(failed)?;
    let (size, mut bytes) = (file.metadata().map_err(failed)?.len(), Vec::new());
    if size > FILE_BYTES {
        return Err(too_large());
    }
    (&mut file).take(HEAD as u64).read_to_end(&mut bytes).map_err(failed)?;
    let is_packed = bytes.starts_with(&GZIP_MAGIC);
    if !is_packed && is_binary(&bytes) {
        return Err(binary());
    }
    bytes.try_reserve_exact(size as usize).map_err(|error| failed(error.into()))?;
    file.take(FILE_BYTES).read_to_end(&mut bytes).map_err(failed)?;
    if is_packed {
        bytes = unpacked(&bytes).map_err(failed)?.ok_or_else(|| {
            let cause = format!("unpacks to more than {UNPACKING_RATIO} times its size");
            refused(&cause, "if that is right, unpack it first")
        })?;
    }
    if bytes.len() as u64 > FILE_BYTES {
        return Err(too_large());
    }
    let (text, latin1) = decoded(bytes).ok_or_else(binary)?;
    // With carriage returns alone for line ends, the first comment would never end.
    Ok((if text.contains('\n') { text } else { text.replace('\r', "\n") }, latin1))
}

/// UTF-8 as the bytes of a file that was read as Latin-1, or else as it is.
pub fn encoded(text: &[u8], latin1: bool) -> Cow<'_, [u8]> {
    match latin1 {
        true => String::from_utf8_lossy(text).chars().map(|c| c as u8).collect(),
        false => text.into(),
    }
}

/// None for a bomb. The ratio is watched on the way, so that one is found before it fills memory.
fn unpacked(packed: &[u8]) -> io::Result<Option<Vec<u8>>> {
    const STEP: u64 = 1 << 22;
    let (mut decoder, mut plain) = (MultiGzDecoder::new(packed), Vec::new());
    while plain.len() as u64 <= FILE_BYTES && (&mut decoder).take(STEP).read_to_end(&mut plain)? > 0
    {
        let used = (packed.len() - decoder.get_ref().len()) as u64;
        if plain.len() as u64 > (used * UNPACKING_RATIO).max(FREE_UNPACKED_BYTES) {
            return Ok(None);
        }
    }
    Ok(Some(plain))
}

/// How to read two bytes, if the text starts with UTF-16's byte-order mark or with its ASCII.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [b'\t'..=b'~', 0, b'\t'..=b'~', 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, b'\t'..=b'~', 0, b'\t'..=b'~', ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn is_binary(bytes: &[u8]) -> bool {
    utf16_order(bytes).is_none() && bytes[..bytes.len().min(HEAD)].contains(&0)
}

fn decoded(bytes: Vec<u8>) -> Option<(String, bool)> {
    if is_binary(&bytes) {
        return None;
    }
    if let Some(unit) = utf16_order(&bytes) {
        let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
        let text = char::decode_utf16(units.skip_while(|&unit| unit == 0xfeff));
        return Some((text.collect::<Result<_, _>>().ok()?, false));
    }
    Some(match String::from_utf8(bytes) {
        Ok(text) => (text, false),
        Err(error) => {
            let bytes = error.as_bytes().strip_prefix(UTF8_MARK).unwrap_or(error.as_bytes());
            (bytes.iter().copied().map(char::from).collect(), true)
        }
    })
}
