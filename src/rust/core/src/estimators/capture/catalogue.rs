//! The table of capture-recapture estimators, as rows of `fit_capture()` and methods of
//! `richness()`.

use super::closed_form::{by_coverage, by_jackknife};
use super::goodness::deviance;
use super::histories::Histories;
use super::latent::LatentClasses;
use super::loglinear::Heterogeneity::{LowerBound, Quadratic};
use super::loglinear::LogLinear;
use super::model::{fit, CaptureModel};
use super::uniform::{Pooled, TimeAndBehaviour};
use crate::estimators::models::cells::{Cells, Tail};
use crate::estimators::models::goodness::{Frequencies, LAST_LISTED};
use crate::estimators::models::likelihood::Likelihood;
use crate::estimators::models::report::{Report, UNBOUNDED};
use crate::method::{self, Method, RawEstimate, Request};
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Note, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::{Assemblage, Needs};

/// The most units for a model with a parameter for each.
const MAX_UNIT_EFFECTS: usize = 2000;
/// The most units for frequencies without a table, whose units would cost memory and nothing else.
const MAX_BARE_UNITS: f64 = 1e6;

const DEPENDENT: &str = "The histories reject this model (p < 0.05): the lists or units depend on \
    each other, or differ in a way that it leaves out. The interval may well miss; compare other \
    models.";
const MISFIT: &str = "The frequencies reject this model (p < 0.05). The interval may well miss; \
    compare other models.";

#[derive(Clone, Copy)]
enum Engine {
    /// A likelihood, and how many of its parameters shape the frequency counts.
    Likelihood(for<'a> fn(&'a Histories) -> Box<dyn CaptureModel + 'a>, Option<usize>),
    ClosedForm(fn(&Counts, &Histories) -> Result<RawEstimate, Reason>),
}

/// A capture-recapture model with its estimator.
#[derive(Clone, Copy)]
pub struct Estimator {
    /// The name that users give. Its letters before any underscore say how detection varies.
    pub name: &'static str,
    source: &'static str,
    fewest_units: usize,
    engine: Engine,
}

const fn estimator(
    name: &'static str,
    fewest_units: usize,
    source: &'static str,
    engine: Engine,
) -> Estimator {
    Estimator { name, source, fewest_units, engine }
}

/// Every estimator, in the order that users see them.
pub const ESTIMATORS: [Estimator; 13] = [
    estimator(
        "M0",
        2,
        "Otis et al. (1978)",
        Engine::Likelihood(|h| Box::new(Pooled::constant(h)), Some(1)),
    ),
    estimator(
        "Mt",
        2,
        "Darroch (1958)",
        Engine::Likelihood(|h| Box::new(Pooled::by_unit(h)), Some(1)),
    ),
    estimator(
        "Mb",
        2,
        "Zippin (1956)",
        Engine::Likelihood(|h| Box::new(Pooled::removal(h)), Some(2)),
    ),
    estimator(
        "Mh",
        2,
        "Chao (1987); Rivest and Baillargeon (2007)",
        Engine::Likelihood(|h| Box::new(LogLinear::new(h, LowerBound, false)), None),
    ),
    estimator(
        "Mth",
        2,
        "Rivest and Baillargeon (2007)",
        Engine::Likelihood(|h| Box::new(LogLinear::new(h, LowerBound, true)), None),
    ),
    estimator(
        "Mbh",
        3,
        "Otis et al. (1978)",
        Engine::Likelihood(|h| Box::new(Pooled::generalised_removal(h)), Some(3)),
    ),
    estimator(
        "Mtb",
        3,
        "Chao, Chu and Hsu (2000)",
        Engine::Likelihood(|h| Box::new(TimeAndBehaviour::new(h)), Some(2)),
    ),
    estimator(
        "Mtbh",
        4,
        "Pledger (2000)",
        Engine::Likelihood(|h| Box::new(LatentClasses::new(h.clone())), Some(4)),
    ),
    estimator(
        "Mh_darroch",
        3,
        "Darroch et al. (1993)",
        Engine::Likelihood(|h| Box::new(LogLinear::new(h, Quadratic, false)), Some(2)),
    ),
    estimator(
        "Mth_darroch",
        3,
        "Darroch et al. (1993)",
        Engine::Likelihood(|h| Box::new(LogLinear::new(h, Quadratic, true)), Some(2)),
    ),
    estimator(
        "Mh_coverage",
        2,
        "Lee and Chao (1994)",
        Engine::ClosedForm(|counts, h| by_coverage(counts, h, false)),
    ),
    estimator(
        "Mth_coverage",
        2,
        "Chao, Lee and Jeng (1992)",
        Engine::ClosedForm(|counts, h| by_coverage(counts, h, true)),
    ),
    estimator(
        "Mbh_jackknife",
        2,
        "Pollock and Otto (1983)",
        Engine::ClosedForm(|_, h| Ok(by_jackknife(h))),
    ),
];

impl Estimator {
    /// The estimator called `name`.
    pub fn named(name: &str) -> Option<&'static Estimator> {
        ESTIMATORS.iter().find(|estimator| estimator.name == name)
    }

    const fn varies_by(&self, letter: u8) -> bool {
        let mut rest = self.name.as_bytes();
        while let [first, others @ ..] = rest {
            if *first == letter || *first == b'_' {
                return *first == letter;
            }
            rest = others;
        }
        false
    }

    /// Frequencies are enough for a model that treats all units alike.
    const fn needs(&self) -> Needs {
        if self.varies_by(b't') || self.varies_by(b'b') {
            Needs::Table
        } else {
            Needs::Incidence
        }
    }

    /// The histories, and how many empty units a model with unit effects has left out of them.
    fn histories(&self, assemblage: &Assemblage) -> Result<(Histories, usize), Reason> {
        self.needs().check(assemblage)?;
        assemblage.require_informative()?;
        let counts = &assemblage.counts;
        Statistics::value_only(counts).require_known(f64::INFINITY)?;
        let all = match &assemblage.table {
            Some(table) => Histories::new(table),
            None if counts.size() <= MAX_BARE_UNITS => Histories::from_frequencies(counts),
            None => {
                return Err("This model takes at most a million units. Use \"binomial\" for M0, \
                            or \"chao2\" for Mh."
                    .into())
            }
        };
        let (units, by_unit) = (all.units.len(), self.varies_by(b't'));
        let kept = if by_unit { all.without_empty_units() } else { all };
        if kept.units.len() < self.fewest_units {
            let which = if by_unit { " that are not empty" } else { "" };
            return Err(format!(
                "This model needs at least {} sampling units{which}. Use a simpler one.",
                self.fewest_units
            )
            .into());
        }
        if by_unit
            && kept.units.len() > MAX_UNIT_EFFECTS
            && matches!(self.engine, Engine::Likelihood(..))
        {
            return Err(format!(
                "This model has a parameter for each unit and takes at most \
                {MAX_UNIT_EFFECTS}. Pool the units, or use \"Mth_coverage\"."
            )
            .into());
        }
        let empty = units - kept.units.len();
        Ok((kept, empty))
    }

    /// Richness, and a report that lacks only its finished form.
    fn analyse(
        &self,
        assemblage: &Assemblage,
        likelihood: Likelihood,
        request: &Request,
    ) -> Result<(RawEstimate, Report), Reason> {
        let (counts, (histories, empty)) = (&assemblage.counts, self.histories(assemblage)?);
        let mut report = Report::from(Estimate::undefined(""));
        let mut raw = match self.engine {
            Engine::ClosedForm(formula) => formula(counts, &histories)?,
            Engine::Likelihood(build, shaping) => {
                let mut model = build(&histories);
                let fit = fit(
                    &mut *model,
                    counts.observed(),
                    likelihood,
                    request,
                    histories.units.len().min(LAST_LISTED as usize),
                    |model| deviance(&histories, model),
                );
                let cells = Cells::new(counts, f64::INFINITY, Tail::Drop);
                report.frequencies = Frequencies::new(&cells, |_| fit.count_chances);
                let by_frequencies = || shaping.map(|size| report.frequencies.test(size));
                report.goodness = fit.deviance.or_else(by_frequencies).unwrap_or(report.goodness);
                report.size =
                    (model.size() + empty + usize::from(likelihood == Likelihood::Unconditional))
                        as f64;
                (report.loglik, report.parameters) = (fit.loglik, fit.parameters);
                let mut note = Note::default();
                if report.goodness.rejects() {
                    note.add(if fit.deviance.is_some() { DEPENDENT } else { MISFIT });
                }
                fit.unseen.richness(counts.observed(), note)
            }
        };
        if self.varies_by(b'b') {
            raw.note.add(
                "This model depends on the order of the units, which must be their order in time.",
            );
        }
        Ok((raw, report))
    }

    /// Everything about one fit.
    pub fn report(
        &self,
        assemblage: &Assemblage,
        likelihood: Likelihood,
        request: &Request,
    ) -> Report {
        let counts = &assemblage.counts;
        match self.analyse(assemblage, likelihood, request) {
            Ok((raw, report)) => Report {
                estimate: raw
                    .finish(counts, 1.0, request.z())
                    .covering_its_value()
                    .noting_no_singletons(counts),
                ..report
            },
            Err(reason) => Estimate::undefined(&reason).into(),
        }
    }
}

fn richness<const ROW: usize>(
    assemblage: &Assemblage,
    request: &Request,
) -> Result<RawEstimate, Reason> {
    Ok(ESTIMATORS[ROW].analyse(assemblage, Likelihood::Conditional, request)?.0)
}

const fn method<const ROW: usize>() -> Method {
    let estimator = &ESTIMATORS[ROW];
    let engine = method::Engine::Custom {
        point: |assemblage, request| {
            Some(richness::<ROW>(assemblage, request)?.value)
                .filter(|value| value.is_finite())
                .ok_or(UNBOUNDED.into())
        },
        full: richness::<ROW>,
    };
    let method = Method::new(estimator.name, estimator.needs(), estimator.source, engine);
    match estimator.engine {
        Engine::Likelihood(..) => method.with_interval("profile likelihood"),
        Engine::ClosedForm(_) => method,
    }
}

macro_rules! methods {
    ($($row:literal)*) => {
        [$(method::<$row>()),*]
    };
}

/// The rows of the table of richness methods. The length in the type keeps it in step with
/// [`ESTIMATORS`].
pub const METHODS: &[Method; ESTIMATORS.len()] = &methods!(0 1 2 3 4 5 6 7 8 9 10 11 12);
