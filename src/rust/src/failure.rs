//! Why a call has no result, in a form that R can raise.

use std::any::Any;

use extendr_api::prelude::*;
use unseen_core::runtime::OutOfMemory;

/// Why a call has no result.
#[derive(Clone)]
pub enum Failure {
    /// The user can mend it; the text gives the cause and the remedy.
    Input(String),
    /// A bug, or an object that was altered by hand.
    Internal(String),
    /// The user pressed Ctrl-C.
    Interrupted,
    /// A limit from `setTimeLimit()` was reached; the text is R's.
    TimeLimit(String),
    /// The system has too little memory left.
    OutOfMemory,
}

/// The result of a step inside an entry point.
pub type Outcome<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Internal(error.to_string())
    }
}

impl Failure {
    /// What a caught panic stands for.
    pub fn from_panic(payload: Box<dyn Any + Send>) -> Self {
        if payload.is::<OutOfMemory>() {
            return Failure::OutOfMemory;
        }
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
        Failure::Internal(text.unwrap_or("unknown failure").to_owned())
    }

    /// The list that `from_core()` raises.
    pub fn into_r(self) -> Robj {
        let (kind, message) = match self {
            Failure::Input(message) => ("input", message),
            Failure::Internal(message) => ("internal", message),
            Failure::Interrupted => ("interrupt", String::new()),
            Failure::TimeLimit(message) => ("time_limit", message),
            Failure::OutOfMemory => ("memory", String::new()),
        };
        let mut failure = Robj::from(list!(kind = kind, message = message));
        // Setting a plain class on a fresh list cannot fail.
        let _ = failure.set_class(["unseen_failure"]);
        failure
    }
}
