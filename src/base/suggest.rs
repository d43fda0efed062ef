//! "Did you mean" for a name that leads nowhere.

const MOST_SHOWN: usize = 3;
/// Names that differ in more places than this are not alike, however long they are.
const MOST_EDITS: usize = 3;
/// A comparison takes the product of two lengths, and nobody types a name longer than this.
const LONGEST: usize = 256;

/// The `remedy`, after the `known` names that are most like `name`, if any are like it.
pub fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>, remedy: &str) -> String {
    if name.len() > LONGEST {
        return remedy.to_owned();
    }
    let (typed, mut nearest) = (name.to_lowercase(), Vec::new());
    let mut least = name.len().div_ceil(3).min(name.len().saturating_sub(1)).min(MOST_EDITS);
    for other in known {
        if other.len().abs_diff(name.len()) > least {
            continue;
        }
        let edits = strsim::osa_distance(&typed, &other.to_lowercase());
        if edits < least {
            least = edits;
            nearest.clear();
        }
        if edits == least && nearest.len() < MOST_SHOWN {
            nearest.push(format!("`{other}`"));
        }
    }
    match nearest.is_empty() {
        true => remedy.to_owned(),
        false => format!("did you mean {}? If not, {remedy}", nearest.join(" or ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_nearest_names_are_offered() {
        let offer = |name| suggest(name, ["met1", "met2", "clock", "a"], "fix it");
        assert_eq!(offer("MET2"), "did you mean `met2`? If not, fix it");
        assert_eq!(offer("met"), "did you mean `met1` or `met2`? If not, fix it");
        assert_eq!(offer("colck"), "did you mean `clock`? If not, fix it");
        assert_eq!([offer("power"), offer("b"), offer("")], ["fix it"; 3]);
    }
}
