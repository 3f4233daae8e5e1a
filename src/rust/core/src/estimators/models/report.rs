//! From a fitted model to what users see: a number or a reason, with the fit's diagnostics.

use std::cell::OnceCell;

use super::catalogue::{Inference, Model, Options};
use super::cells::{first_counts, Cells, Tail};
use super::cutoff;
use super::fitted::{Fitted, Parameter, Unseen};
use super::goodness::{Frequencies, Goodness, LAST_LISTED};
use super::likelihood::Likelihood;
use crate::method::{
    allowing_for_design, prediction_interval, Forecaster, RawEstimate, Request, Row, Spread,
    Treatment,
};
use crate::runtime::paced;
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Note, Reason};
use crate::sample::survey::Assemblage;

const NO_RICHNESS: &str = "The log series has infinitely many species, so it gives no richness. \
    See its alpha in coef(), or use \"gamma_poisson\".";
const NOTHING_RARE: &str = "No species is at or below the cut-off, so there is nothing to fit \
    and no sign of unseen species.";
const DROPPED_TOO_MUCH: &str = "The model expects species above the cut-off, so dropping them \
    makes the estimate and interval too low. Raise the cut-off, or use tail = \"censor\" in \
    fit_abundance().";
const FITS_BADLY: &str = "The model fits these counts badly (p < 0.05), so its interval may well \
    miss. Use a more flexible model, or a lower cut-off.";
pub(crate) const UNBOUNDED: &str = "The likelihood keeps rising as richness grows, so these data \
    give a lower limit but no estimate.";

/// One row of `fit_abundance()` or `fit_capture()`.
#[derive(Clone, Debug)]
pub struct Report {
    /// Richness.
    pub estimate: Estimate,
    /// The maximised log-likelihood.
    pub loglik: f64,
    /// The parameters that AIC counts.
    pub size: f64,
    /// The cut-off in force.
    pub cutoff: f64,
    /// The estimated parameters.
    pub parameters: Vec<Parameter>,
    /// Observed and fitted frequencies.
    pub frequencies: Frequencies,
    /// The test of their agreement.
    pub goodness: Goodness,
    /// See [`Fitted::certificate`]; NaN if there is none.
    pub certificate: f64,
}

impl From<Estimate> for Report {
    fn from(estimate: Estimate) -> Self {
        let (unknown, frequencies) = (f64::NAN, Frequencies::default());
        Self {
            estimate,
            loglik: unknown,
            size: unknown,
            cutoff: unknown,
            parameters: Vec::new(),
            frequencies,
            goodness: Goodness::UNTESTED,
            certificate: unknown,
        }
    }
}

impl Row for Report {
    fn estimate(&mut self) -> &mut Estimate {
        &mut self.estimate
    }
}

/// The report of `fit`, allowing for the design of `sample`.
pub fn designed(
    sample: &Assemblage,
    request: &Request,
    fit: impl Fn(&Assemblage) -> Report,
) -> Report {
    match allowing_for_design(sample, Treatment::CLASSICAL, request, |sample| vec![fit(sample)]) {
        Ok(mut reports) => reports.remove(0),
        Err(reason) => Estimate::undefined(&reason).into(),
    }
}

impl Report {
    /// Akaike's information criterion.
    pub fn aic(&self) -> f64 {
        2.0 * (self.size - self.loglik)
    }
}

impl Unseen {
    /// Richness, with whatever is infinite left out and explained after `note`.
    pub(crate) fn richness(self, observed: f64, mut note: Note) -> RawEstimate {
        if self.value.is_infinite() {
            note.add(UNBOUNDED);
        } else if self.upper.is_infinite() {
            note.add("The likelihood is nearly flat in richness, so the data set no upper limit.");
        }
        if self.value.is_finite() && !self.se.is_finite() {
            note.add("The data do not determine every parameter, so there is no standard error.");
        }
        note.add(self.note.text().unwrap_or_default());
        let total = |unseen: f64| if unseen.is_finite() { observed + unseen } else { f64::NAN };
        let spread =
            Spread::Limits { se: self.se, lower: total(self.lower), upper: total(self.upper) };
        RawEstimate { value: total(self.value), spread, note }
    }
}

/// A model fitted to one assemblage.
pub struct Analysis<'a> {
    model: &'a Model,
    counts: &'a Counts,
    cells: Cells,
    fit: Option<Box<dyn Fitted>>,
    note: Note,
    test: OnceCell<Option<(Frequencies, Goodness)>>,
}

impl<'a> Analysis<'a> {
    /// Fits `model` at `cutoff`.
    pub fn new(
        model: &'a Model,
        counts: &'a Counts,
        cutoff: f64,
        options: &Options,
    ) -> Result<Self, Reason> {
        let cells = Cells::new(counts, cutoff, options.tail);
        let fit = model.fit(&cells, options)?;
        let mut note = Note::default();
        if cells.cutoff < cutoff {
            note.add(&format!(
                "Counts above {0} cannot be used, so the cut-off is {0}.",
                cells.cutoff
            ));
        }
        match &fit {
            None => note.add(NOTHING_RARE),
            Some(fit) if !fit.converged() => note.add(
                "The search stopped while the likelihood \
                was still rising; do not rely on this fit.",
            ),
            Some(_) => {}
        }
        if let Some(edge) = fit.as_ref().and_then(|fit| fit.edge()) {
            note.add(&format!("The fit is at the boundary: {}.", edge.cause));
        }
        Ok(Self { model, counts, cells, fit, note, test: OnceCell::new() })
    }

    /// The fitted frequencies and their test, which a bare estimate does without.
    fn test(&self) -> Option<&(Frequencies, Goodness)> {
        let test = || {
            let fit = self.fit.as_ref()?;
            let frequencies = Frequencies::new(&self.cells, |counts| fit.probabilities(counts));
            let goodness = frequencies.test(fit.size());
            Some((frequencies, goodness))
        };
        self.test.get_or_init(test).as_ref()
    }

    fn require_richness(&self) -> Result<(), Reason> {
        if self.model.inference == Inference::NoRichness {
            return Err(NO_RICHNESS.into());
        }
        Ok(())
    }

    /// Whether the fit itself expects a species or more above a cut-off that it took for the end of
    /// the data. The NPMLE is exempt, because its rare species do not lean on its common ones.
    fn dropped_too_much(&self) -> bool {
        let cells = &self.cells;
        let dropped =
            cells.tail == Tail::Drop && cells.abundant > 0.0 && cells.cutoff <= LAST_LISTED;
        let fit =
            self.fit.as_ref().filter(|_| dropped && self.model.inference != Inference::Bootstrap);
        fit.is_some_and(|fit| {
            let within: f64 = fit.probabilities(&first_counts(cells.cutoff)).iter().sum();
            cells.rare() * (1.0 - within) >= 1.0
        })
    }

    /// Richness alone.
    pub fn point(&self) -> Result<f64, Reason> {
        self.require_richness()?;
        let richness = self.counts.observed() + self.fit.as_ref().map_or(0.0, |fit| fit.unseen());
        Some(richness).filter(|richness| richness.is_finite()).ok_or(UNBOUNDED.into())
    }

    /// Richness with its uncertainty.
    pub fn richness(&self, request: &Request) -> Result<RawEstimate, Reason> {
        self.require_richness()?;
        let (observed, mut note) = (self.counts.observed(), self.doubts());
        if self.dropped_too_much() {
            note.add(DROPPED_TOO_MUCH);
        }
        Ok(match &self.fit {
            Some(fit) => fit.unseen_with_limits(request).richness(observed, note),
            None => RawEstimate { note, ..RawEstimate::new(observed, 0.0) },
        })
    }

    /// The new species in unlimited effort.
    fn all_unseen(&self, request: &Request) -> Estimate {
        let (all, observed) = (self.finished(request), self.counts.observed());
        Estimate {
            value: all.value - observed,
            lower: (all.lower - observed).floor(),
            upper: (all.upper - observed).ceil(),
            ..all
        }
    }

    fn finished(&self, request: &Request) -> Estimate {
        match self.richness(request) {
            Ok(raw) => raw.finish(self.counts, 1.0, request.z()).covering_its_value(),
            Err(reason) => Estimate::undefined(&reason).after(self.note.clone()),
        }
    }
}

impl Forecaster for Analysis<'_> {
    fn predict(&self, efforts: &[f64], request: &Request) -> Vec<Estimate> {
        let ordinary = |effort: &f64| *effort > 0.0 && effort.is_finite();
        let finite: Vec<f64> = efforts.iter().copied().filter(ordinary).collect();
        let mut forecasts = self
            .fit
            .as_ref()
            .map_or_else(Vec::new, |fit| fit.new_species(&finite, request))
            .into_iter();
        let doubts = self.doubts();
        let predict = |effort: &f64| {
            if *effort == 0.0 {
                return Estimate::exact(0.0);
            } else if !ordinary(effort) {
                return self.all_unseen(request);
            }
            let (expected, variance) = forecasts.next().unwrap_or((0.0, 0.0));
            let estimate = if variance.is_finite() {
                prediction_interval(expected, variance, self.counts, *effort, request.z())
            } else {
                Estimate::without_interval(
                    expected,
                    "The data do not determine every parameter, so there is no interval.",
                )
            };
            estimate.after(doubts.clone())
        };
        paced(efforts).map(predict).collect()
    }

    fn expected(&self, effort: f64, request: &Request) -> Result<f64, Reason> {
        if effort.is_infinite() {
            return Ok(self.point()? - self.counts.observed());
        }
        Ok(self.fit.as_ref().map_or(0.0, |fit| fit.expected_new(effort, request)))
    }

    fn doubts(&self) -> Note {
        let mut note = self.note.clone();
        if self.test().is_some_and(|(_, goodness)| goodness.rejects()) {
            note.add(FITS_BADLY);
        }
        note
    }
}

/// Everything about one fit. With no `cutoff`, goodness of fit chooses one.
pub fn report(
    model: &Model,
    assemblage: &Assemblage,
    cutoff: Option<f64>,
    options: &Options,
    request: &Request,
) -> Report {
    let counts = &assemblage.counts;
    let attempt = || -> Result<Report, Reason> {
        model.needs.check(assemblage)?;
        assemblage.require_informative()?;
        let (cutoff, remark) =
            cutoff.map_or_else(|| cutoff::choose(model, counts, options), |cutoff| (cutoff, None));
        let analysis = Analysis::new(model, counts, cutoff, options)?;
        let request = Request { seed: request.seed.named(model.name), ..*request };
        let estimate = analysis
            .finished(&request)
            .noting(remark.unwrap_or_default())
            .noting_no_singletons(counts);
        let bare = Report { cutoff: analysis.cells.cutoff, ..estimate.into() };
        let (Some(fit), Some((frequencies, goodness))) = (&analysis.fit, analysis.test().cloned())
        else {
            return Ok(bare);
        };
        let with_richness = model.likelihood(options) == Likelihood::Unconditional;
        Ok(Report {
            loglik: fit.loglik(),
            size: (fit.size() + usize::from(with_richness)) as f64,
            parameters: fit.parameters(),
            goodness,
            frequencies,
            certificate: fit.certificate().unwrap_or(f64::NAN),
            ..bare
        })
    };
    attempt().unwrap_or_else(|reason| Report {
        cutoff: cutoff.unwrap_or(f64::NAN),
        ..Estimate::undefined(&reason).into()
    })
}
