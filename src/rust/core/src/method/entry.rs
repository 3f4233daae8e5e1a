//! The description that estimators of richness and predictors share.

use super::allowance::Treatment;
use super::request::Request;
use crate::sample::survey::Needs;

/// A row of a method table, which computes with an engine of type `E`.
#[derive(Clone, Copy)]
pub struct Entry<E> {
    /// The name that users give.
    pub name: &'static str,
    /// The data that it works on.
    pub needs: Needs,
    /// Its kind of interval, in words.
    pub interval: &'static str,
    /// Where it was published.
    pub source: &'static str,
    /// How it computes.
    pub engine: E,
    /// Whether the cut-off changes its result.
    pub uses_cutoff: bool,
    /// The data on which it draws random numbers, if any.
    pub random_on: Option<Needs>,
    /// Whether it allows for the sampled fraction itself, in place of the shared correction.
    pub handles_fraction: bool,
    /// Whether its intervals carry the error of the model, and so hold far beyond the sample.
    pub carries_model_error: bool,
    /// Whether it may look at the table, which is costly to prepare.
    pub may_use_table: bool,
    /// What it can do about a survey's design.
    pub treatment: Treatment,
}

impl<E: Copy> Entry<E> {
    pub(super) const fn plain(
        name: &'static str,
        needs: Needs,
        source: &'static str,
        interval: &'static str,
        engine: E,
        may_use_table: bool,
    ) -> Self {
        Entry {
            name,
            needs,
            interval,
            source,
            engine,
            uses_cutoff: false,
            random_on: None,
            handles_fraction: false,
            carries_model_error: false,
            may_use_table,
            // A formula needs no whole species, as a table or a bootstrap does.
            treatment: Treatment { fractional: !may_use_table, ..Treatment::CLASSICAL },
        }
    }

    /// Describes another kind of interval.
    pub const fn with_interval(self, interval: &'static str) -> Self {
        Entry { interval, ..self }
    }

    /// Gives it its own way with a survey's design.
    pub const fn with_treatment(self, treatment: Treatment) -> Self {
        Entry { treatment, ..self }
    }

    /// Marks it as depending on the cut-off.
    pub const fn with_cutoff(self) -> Self {
        Entry { uses_cutoff: true, ..self }
    }

    /// Marks it as drawing random numbers on some data.
    pub const fn random_on(self, data: Needs) -> Self {
        Entry { random_on: Some(data), ..self }
    }

    /// Marks a custom engine as needing only the frequency counts.
    pub const fn ignoring_table(self) -> Self {
        Entry { may_use_table: false, ..self }
    }

    pub(super) fn own_stream<'a>(&self, request: &Request<'a>) -> Request<'a> {
        Request { seed: request.seed.named(self.name), ..*request }
    }
}
