//! Likelihood models of the frequency counts.
//!
//! [`cells::Cells`] applies the cut-off. A [`family::Family`] gives the probabilities of counts,
//! and [`parametric`] fits and profiles any of them; [`npmle`] and [`bayes`] have engines of their
//! own. All three end in a [`fitted::Fitted`], from which [`report`] makes what users see.
//!
//! To add a model, implement `Family` and give it a row in [`catalogue::MODELS`].

mod bayes;
pub mod catalogue;
pub mod cells;
mod cutoff;
pub mod families;
pub mod family;
pub mod fitted;
pub mod goodness;
pub mod likelihood;
pub mod methods;
mod npmle;
pub mod parametric;
pub mod profile;
pub mod report;
