//! Closed capture-recapture models, with species for animals and sampling units for occasions.
//!
//! Detection may vary by unit (t), after a species' first detection (b) and among species (h).

pub mod catalogue;
mod closed_form;
mod goodness;
mod histories;
mod latent;
mod loglinear;
mod model;
mod uniform;
