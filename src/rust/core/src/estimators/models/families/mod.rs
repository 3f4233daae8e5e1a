//! The parametric models, each an implementation of [`Family`](super::family::Family).

pub mod binomial;
pub mod lognormal;
pub mod mixture;
mod mixture_search;
pub mod poisson;
pub mod quadrature;
pub mod sichel;

pub use mixture_search::fit_mixture;
