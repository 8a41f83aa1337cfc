//! The error for a request that cannot be carried out as it stands.

/// An invalid request: what is wrong, and the way out. The command exits with status 2 on one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}\n  help: {help}")]
pub struct Refusal {
    cause: String,
    help: String,
    word: Option<Box<str>>,
}

impl Refusal {
    /// `cause` names the thing and the limit; `help` says what to do instead.
    pub fn new(cause: impl Into<String>, help: impl Into<String>) -> Self {
        Self { cause: cause.into(), help: help.into(), word: None }
    }

    /// Names the user's word that is at fault, so that whoever knows the file can find its line.
    #[must_use]
    pub fn about(self, word: &str) -> Self {
        Self { word: Some(word.trim().into()), ..self }
    }

    /// Whether [`Self::about`] named `word`, in any letter case.
    pub fn is_about(&self, word: &str) -> bool {
        self.word.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(word.trim()))
    }

    pub(crate) fn has_line_of(&self, origin: &str) -> bool {
        self.cause.strip_prefix(origin).is_some_and(|rest| rest.starts_with(", line "))
    }

    /// With `place` before its cause.
    pub(crate) fn prefixed(self, place: impl std::fmt::Display) -> Self {
        Self { cause: format!("{place}: {}", self.cause), ..self }
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The way out.
    pub fn help(&self) -> &str {
        &self.help
    }
}
