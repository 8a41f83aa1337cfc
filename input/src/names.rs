//! Looking things up by the name that a user typed.

use crate::Refusal;

const MAX_QUOTED_CHARS: usize = 100;

/// Picks the candidate called `given`, in any letter case.
///
/// `kind` is the noun for the refusal, such as `"panel"`.
pub fn find_by_name<T, N: AsRef<str>>(
    kind: &str,
    given: &str,
    candidates: impl IntoIterator<Item = (N, T)>,
) -> Result<T, Refusal> {
    let mut names = Vec::new();
    for (name, candidate) in candidates {
        if name.as_ref().eq_ignore_ascii_case(given.trim()) {
            return Ok(candidate);
        }
        names.push(name);
    }
    Err(unknown_name(kind, given, &names))
}

/// The refusal of a name that is not among `valid`: it lists them and points at the nearest.
pub fn unknown_name(kind: &str, given: &str, valid: &[impl AsRef<str>]) -> Refusal {
    let valid: Vec<&str> = valid.iter().map(AsRef::as_ref).collect();
    let help = match nearest(given, valid.iter().copied()) {
        Some(name) => format!("the nearest is `{name}`; the valid names are {}", valid.join(", ")),
        None => "leave it out: there is none to choose from".to_owned(),
    };
    Refusal::new(format!("unknown {kind} `{}`", printable(given)), help).about(given)
}

/// The name among `valid` that `given` is most like.
pub fn nearest<'a>(given: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = printable(given.trim()).to_lowercase();
    // Jaro-Winkler misses one slip in a short word, such as `dis` for `dsi`. Swapped letters are the likeliest slip.
    let slips = |name: &str| (strsim::osa_distance(&typed, name).min(2), sorted(&typed) != sorted(name));
    let distance = |name: &str| (slips(name), -strsim::jaro_winkler(&typed, name));
    let scored = valid.into_iter().map(|name| (distance(&name.to_lowercase()), name));
    scored.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, name)| name)
}

fn sorted(word: &str) -> Vec<u8> {
    let mut letters = Vec::from(word);
    letters.sort_unstable();
    letters
}

/// Short and harmless to a terminal, whatever the file holds.
pub(crate) fn printable(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(MAX_QUOTED_CHARS).collect();
    if letters.next().is_some() { start + "..." } else { start }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COLOURS: [(&str, u8); 3] = [("red", 1), ("green", 2), ("blue", 3)];

    #[test]
    fn case_and_stray_spaces_do_not_matter() {
        assert_eq!(find_by_name("colour", " GREEN ", COLOURS), Ok(2));
    }

    #[test]
    fn an_unknown_name_gets_the_nearest_and_all_valid_ones() {
        let refusal = find_by_name("colour", "bleu", COLOURS).unwrap_err();
        assert_eq!(refusal.cause(), "unknown colour `bleu`");
        assert_eq!(refusal.help(), "the nearest is `blue`; the valid names are red, green, blue");
    }
}
