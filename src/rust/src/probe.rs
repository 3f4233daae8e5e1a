//! Asking R whether to stop, without letting it jump out through Rust's frames.

use std::ffi::{c_char, c_int, c_void, CStr};
use std::ptr::null_mut;

use crate::failure::Failure;

type Data = *mut c_void;
type Sexp = *mut c_void;

extern "C" {
    fn R_CheckUserInterrupt();
    fn R_ToplevelExec(function: extern "C" fn(Data), data: Data) -> c_int;
    fn R_withCallingErrorHandler(
        body: extern "C" fn(Data) -> Sexp,
        body_data: Data,
        handler: extern "C" fn(Sexp, Data) -> Sexp,
        handler_data: Data,
    ) -> Sexp;
    fn R_ParseEvalString(code: *const c_char, environment: Sexp) -> Sexp;
    fn VECTOR_ELT(list: Sexp, position: isize) -> Sexp;
    fn Rf_asChar(value: Sexp) -> Sexp;
    fn Rf_translateCharUTF8(text: Sexp) -> *const c_char;
    static R_BaseEnv: Sexp;
    static R_NilValue: Sexp;
}

/// Ctrl-C, or the error of a limit from `setTimeLimit()`. Either is used up by being found. Only
/// R's own thread may ask.
pub fn pending_stop() -> Option<Failure> {
    // SAFETY, for these three: R may jump out of their frames, which own nothing when it does.
    extern "C" fn check(_: Data) -> Sexp {
        unsafe {
            R_CheckUserInterrupt();
            R_NilValue
        }
    }
    extern "C" fn on_error(condition: Sexp, stop: Data) -> Sexp {
        unsafe {
            let message = CStr::from_ptr(Rf_translateCharUTF8(Rf_asChar(VECTOR_ELT(condition, 0))));
            *stop.cast::<Failure>() = Failure::TimeLimit(message.to_string_lossy().into_owned());
            // Leaving by the restart keeps R from printing the error.
            R_ParseEvalString(c"invokeRestart('abort')".as_ptr(), R_BaseEnv)
        }
    }
    extern "C" fn probe(stop: Data) {
        unsafe { R_withCallingErrorHandler(check, null_mut(), on_error, stop) };
    }
    let mut stop = Failure::Interrupted;
    // SAFETY: every jump ends here, and `stop` outlives the call.
    let finished = unsafe { R_ToplevelExec(probe, (&mut stop as *mut Failure).cast()) != 0 };
    (!finished).then_some(stop)
}
