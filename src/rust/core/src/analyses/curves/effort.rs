//! The further effort that reaches a target, by inverting a predictor (Chao et al. 2009).

use rand_distr::{Distribution, StandardNormal};

use super::expected::{size_is_known, Curve, UNKNOWN_COVERAGE};
use super::{central_range, defined, TOO_FEW_REPLICATES};
use crate::method::caution::{
    caution_about_bias, caution_about_patches, caution_about_unseen, Claim, RELIABLE_MULTIPLE,
};
use crate::method::{
    allowing_for_design, ExpectedCurve, Fitter, Predictor, PredictorEngine, Request, Row,
};
use crate::numeric::find_root;
use crate::numeric::laws::Multinomial;
use crate::runtime::{paced, require_room, Generator};
use crate::sample::counts::{Class, Counts};
use crate::sample::coverage::undetected_species;
use crate::sample::design::Dependence;
use crate::sample::estimate::{Estimate, Reason};
use crate::sample::statistics::Statistics;
use crate::sample::survey::Assemblage;

/// The search gives up at this multiple of the sample.
const GREATEST_EFFORT: f64 = 1e12;

/// What the targets measure.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// The share of the estimated richness that has been seen.
    Completeness,
    /// Sample coverage.
    Coverage,
    /// Species not yet seen.
    NewSpecies,
}

/// The answer for one target.
#[derive(Clone, Debug)]
pub struct Needed {
    /// Further effort, in multiples of the sample. It has no standard error.
    pub effort: Estimate,
    /// The new species that the effort is expected to bring.
    pub new_species: f64,
}

impl Needed {
    fn undefined(reason: &str) -> Self {
        Needed { effort: Estimate::undefined(reason), new_species: f64::NAN }
    }
}

impl Row for Needed {
    fn estimate(&mut self) -> &mut Estimate {
        &mut self.effort
    }
}

/// Why a target has no effort.
enum Obstacle {
    /// No effort is enough, which a bootstrap counts as an infinite one.
    Unreachable(Reason),
    /// The predictor has nothing to say.
    Undefined(Reason),
}

impl From<Reason> for Obstacle {
    fn from(reason: Reason) -> Self {
        Obstacle::Undefined(reason)
    }
}

/// A predictor applied to one sample.
struct Outlook<'a> {
    predictor: &'a Predictor,
    sample: &'a Assemblage,
    request: Request<'a>,
    curve: Result<ExpectedCurve<'a>, Reason>,
    /// The real chance of new species over the predicted one: 1, except in a replicate.
    luck: f64,
}

impl<'a> Outlook<'a> {
    fn new(predictor: &'a Predictor, sample: &'a Assemblage, request: &Request<'a>) -> Self {
        let curve = predictor.curve(sample, request);
        Outlook { predictor, sample, request: *request, curve, luck: 1.0 }
    }

    fn curve(&self) -> Result<&ExpectedCurve<'a>, Reason> {
        self.curve.as_ref().map_err(Reason::clone)
    }

    fn new_species(&self, effort: f64) -> Result<f64, Reason> {
        Ok(if effort == 0.0 { 0.0 } else { self.luck * self.curve()?(effort)? })
    }

    fn effort_for(&self, goal: Goal, target: f64) -> Result<f64, Obstacle> {
        self.curve()?;
        if goal == Goal::Coverage {
            return self.effort_for_coverage(target);
        }
        let unseen = self.new_species(f64::INFINITY).ok().filter(|unseen| unseen.is_finite());
        let wanted = match (goal, unseen) {
            (Goal::NewSpecies, _) => target,
            (_, Some(unseen)) => target * unseen - (1.0 - target) * self.sample.counts.observed(),
            (_, None) => {
                self.new_species(0.5)?;
                return Err(Obstacle::Undefined(
                    "This method gives no total richness to take a share of. Give `new_species`, \
                     or use \"chao\"."
                        .into(),
                ));
            }
        };
        match unseen {
            _ if wanted <= 0.0 => Ok(0.0),
            Some(unseen) if wanted >= unseen => Err(Obstacle::Unreachable(match goal {
                Goal::NewSpecies => format!(
                    "No effort is expected to find so many: an estimated {unseen:.1} species are \
                     still unseen. Ask for fewer."
                )
                .into(),
                _ => "No finite effort is expected to find every species. Ask for a little less, \
                      such as 0.99."
                    .into(),
            })),
            _ => first_reaching(
                |effort| Ok(self.new_species(effort)? / wanted - 1.0),
                wanted / self.sample.counts.f(1).max(1.0),
                1e-13,
            ),
        }
    }

    /// One minus coverage is the share of the next individual's or unit's records that are new.
    fn effort_for_coverage(&self, target: f64) -> Result<f64, Obstacle> {
        /// A shorter step would lose its slope to rounding.
        const SHORTEST_STEP: f64 = 1e-6;
        let counts = &self.sample.counts;
        if counts.above() > 0.0 {
            return Err(Obstacle::Undefined(UNKNOWN_COVERAGE.into()));
        }
        if self.predictor.name == "chao" {
            let size = Curve::new(counts, &self.request)
                .size_at_coverage(1.0 - (1.0 - target) / self.luck);
            return Ok((size.map_err(Obstacle::Unreachable)? / counts.size() - 1.0).max(0.0));
        }
        let step = counts.inverse_size().max(SHORTEST_STEP);
        let surplus = |effort: f64| {
            let slope = (self.new_species(effort + step)? - self.new_species(effort)?) / step;
            Ok(1.0 - slope / counts.total() - target)
        };
        if surplus(0.0)? >= 0.0 {
            return Ok(0.0);
        }
        if target == 1.0 {
            return Err(Obstacle::Unreachable(NEVER_REACHED.into()));
        }
        // A slope has fewer digits than the curve.
        first_reaching(surplus, 0.25, 1e-9)
    }
}

const NEVER_REACHED: &str = "This method's prediction never reaches the target. Ask for less.";

/// The effort at which `surplus`, negative at 0, first reaches 0. The search doubles from near
/// `guess`, and backs away from efforts at which the predictor is undefined.
fn first_reaching(
    surplus: impl Fn(f64) -> Result<f64, Reason>,
    guess: f64,
    precision: f64,
) -> Result<f64, Obstacle> {
    const MOST_RETREATS: usize = 12;
    // Powers of two pass through 1, where the series predictors change their nature.
    let (mut short, mut trial) = (0.0, guess.max(f64::MIN_POSITIVE).log2().floor().exp2().min(1.0));
    let (mut undefined_at, mut retreats) = (None, 0);
    while trial <= GREATEST_EFFORT {
        match surplus(trial) {
            Ok(over) if over >= 0.0 => {
                let surplus = |effort| surplus(effort).unwrap_or(f64::NAN);
                let effort = find_root(surplus, short, trial, precision * trial);
                if surplus(effort).abs() < 1e-6 {
                    return Ok(effort);
                }
                return Err(Obstacle::Undefined(
                    "This method's prediction jumps past the target. Use \"chao\".".into(),
                ));
            }
            Ok(_) => short = trial,
            Err(reason) => undefined_at = Some((trial, reason)),
        }
        trial = match &undefined_at {
            None => 2.0 * trial,
            Some((_, reason)) if retreats == MOST_RETREATS => return Err(reason.clone().into()),
            Some((effort, _)) => {
                retreats += 1;
                (short + effort) / 2.0
            }
        };
    }
    Err(Obstacle::Unreachable(NEVER_REACHED.into()))
}

/// The effort for each target, allowing for the design of `sample`.
pub fn effort_needed(
    predictor: &Predictor,
    sample: &Assemblage,
    goal: Goal,
    targets: &[f64],
    request: &Request,
) -> Vec<Needed> {
    require_room(targets.len(), 2 * size_of::<Needed>());
    let as_given = |sample: &Assemblage| match predictor.engine {
        PredictorEngine::Custom(fit)
            if predictor.treatment.handles_dependence && sample.design.has_groups() =>
        {
            let undefined = |reason: Reason| vec![Needed::undefined(&reason); targets.len()];
            by_own_limits((predictor, fit), sample, goal, targets, request)
                .unwrap_or_else(undefined)
        }
        _ => by_bootstrap(predictor, sample, goal, targets, request),
    };
    allowing_for_design(sample, predictor.treatment, request, as_given)
        .unwrap_or_else(|reason| vec![Needed::undefined(&reason); targets.len()])
}

/// Redrawn counts would lose the groups of units. So the limits are the efforts at which those of
/// the expected new species, taken as lognormal, reach the target.
fn by_own_limits(
    (predictor, fit): (&Predictor, Fitter),
    sample: &Assemblage,
    goal: Goal,
    targets: &[f64],
    request: &Request,
) -> Result<Vec<Needed>, Reason> {
    sample.require_informative()?;
    let fitted = &fit(sample, request)?;
    let at = |effort: f64| fitted.predict(&[effort], request).remove(0);
    // Coverage is a share of the records in the units that further effort adds.
    let clusters =
        sample.independent_units(Dependence::Clusters).filter(|_| sample.design.time.is_none());
    let added =
        clusters.or_else(|| sample.units().cloned()).map_or(sample.clone(), Assemblage::from);
    let outlook = |z: f64| {
        let curve = move |effort| match at(effort) {
            Estimate { value, se, .. } if value > 0.0 => {
                Ok(value * (z * (se / value).asinh()).exp())
            }
            _ => fitted.expected(effort, request),
        };
        Outlook {
            predictor,
            sample: &added,
            request: *request,
            curve: Ok(Box::new(curve)),
            luck: 1.0,
        }
    };
    // More new species bring a number of them sooner, but a coverage later.
    let helpful = if goal == Goal::Coverage { -request.z() } else { request.z() };
    let [middle, best, worst] = [0.0, helpful, -helpful].map(outlook);
    let answer = |&target: &f64| match middle.effort_for(goal, target) {
        Ok(effort) => {
            let lower = best.effort_for(goal, target).unwrap_or(0.0);
            let upper = worst.effort_for(goal, target).unwrap_or(f64::INFINITY);
            let predicted = at(effort);
            let effort = remark(with_limits(effort, (lower, upper)), sample).after(predicted.note);
            Needed { effort, new_species: predicted.value }
        }
        Err(Obstacle::Unreachable(reason) | Obstacle::Undefined(reason)) => {
            Needed::undefined(&reason)
        }
    };
    Ok(paced(targets).map(answer).collect())
}

/// The efforts with their bootstrap percentile intervals.
fn by_bootstrap(
    predictor: &Predictor,
    sample: &Assemblage,
    goal: Goal,
    targets: &[f64],
    request: &Request,
) -> Vec<Needed> {
    let outlook = Outlook::new(predictor, sample, request);
    let efforts: Vec<_> = paced(targets).map(|&target| outlook.effort_for(goal, target)).collect();
    let unseen = undetected_species(&Statistics::value_only(&sample.counts));
    let unseen = unseen.map_or(0.0, |unseen| unseen.value);
    let replicate = |index| {
        let request = request.child(index);
        let mut rng = request.seed.rng();
        let luck = luck(&sample.counts, unseen, &mut rng);
        let sample = redrawn(&sample.counts, unseen, &mut rng).into();
        let outlook = Outlook { luck, ..Outlook::new(predictor, &sample, &request.child(0)) };
        let effort = |(&target, found): (&f64, &Result<f64, Obstacle>)| match found
            .is_ok()
            .then(|| outlook.effort_for(goal, target))
        {
            Some(Ok(effort)) => effort,
            Some(Err(Obstacle::Unreachable(_))) => f64::INFINITY,
            _ => f64::NAN,
        };
        paced(targets.iter().zip(&efforts)).map(effort).collect::<Vec<_>>()
    };
    let wanted = if efforts.iter().any(Result::is_ok) { request.nboot } else { 0 };
    let replicates = request.run.map(wanted, replicate);
    let mut doubts = predictor.doubts(sample, request);
    if request.nboot > 1 {
        caution_about_patches(sample.table.as_ref(), &mut doubts);
    }
    let answer = |(i, effort): (usize, &Result<f64, Obstacle>)| match effort {
        &Ok(effort) => {
            let new_species = outlook.new_species(effort).unwrap_or(f64::NAN);
            let found = with_percentiles(effort, replicates.iter().map(|draws| draws[i]), request);
            let mut found = remark(found, sample).noting(doubts.text().unwrap_or_default());
            let claim = match goal {
                Goal::Coverage => Claim::Coverage(targets[i]),
                _ => Claim::NewSpecies(new_species),
            };
            if !predictor.carries_model_error {
                caution_about_bias(&sample.counts, effort, claim, &mut found.note);
            }
            Needed { effort: found, new_species }
        }
        Err(Obstacle::Unreachable(reason) | Obstacle::Undefined(reason)) => {
            Needed::undefined(reason)
        }
    };
    paced(efforts.iter().enumerate()).map(answer).collect()
}

/// Shares the species, seen and `unseen`, among the frequency classes again. Unlike a sample from
/// the estimated community, this is centred on the observed counts of rare species, to which effort
/// is very sensitive. Common species stay as they are, since each would move the sample size.
fn redrawn(counts: &Counts, unseen: f64, rng: &mut Generator) -> Counts {
    const COMMONEST_REDRAWN: f64 = 20.0;
    let richness = counts.observed() + unseen;
    let mut species = Multinomial::new(richness.round(), richness);
    let redraw = |&Class { k, f }: &Class| Class {
        k,
        f: if k <= COMMONEST_REDRAWN { species.next(f, rng) } else { f },
    };
    Counts::new(counts.classes().iter().map(redraw).collect(), counts.sampling())
        .with_above(counts.above(), counts.last_known())
}

/// Which species were missed is itself a matter of chance. So f_1 errs from their summed expected
/// count with variance f_1 + 2 f_2 (Esty 1983), of which [`redrawn`] shows only f_1 (1 - f_1/S).
/// This factor carries the rest.
fn luck(counts: &Counts, unseen: f64, rng: &mut Generator) -> f64 {
    let f1 = counts.f(1).max(1.0);
    let variance = 2.0 * counts.f(2) / (f1 * f1) + (counts.observed() + unseen).recip();
    let deviate: f64 = StandardNormal.sample(rng);
    (deviate * variance.ln_1p().sqrt()).exp()
}

fn with_percentiles(effort: f64, draws: impl Iterator<Item = f64>, request: &Request) -> Estimate {
    if request.nboot < 2 {
        return Estimate::without_interval(effort, TOO_FEW_REPLICATES);
    }
    let mut draws = defined(draws);
    if draws.len() < (request.nboot / 2).max(2) {
        return Estimate::without_interval(
            effort,
            "The method is undefined in most bootstrap samples, so there is no interval.",
        );
    }
    with_limits(effort, central_range(&mut draws, request.conf))
}

fn with_limits(effort: f64, (lower, upper): (f64, f64)) -> Estimate {
    let estimate =
        Estimate { lower: lower.min(effort), upper: upper.max(effort), ..Estimate::exact(effort) };
    if upper.is_finite() {
        return estimate;
    }
    Estimate { upper: f64::NAN, ..estimate }
        .noting("The target may be out of reach, so there is no upper limit.")
}

fn remark(mut effort: Estimate, sample: &Assemblage) -> Estimate {
    if effort.value == 0.0 {
        effort.note.add("The target is already reached.");
    }
    caution_about_unseen(&sample.counts, &mut effort.note);
    if !size_is_known(&sample.counts) {
        effort.note.add("The number of individuals is not known, so neither is `additional`.");
    }
    if 1.0 + effort.value > RELIABLE_MULTIPLE {
        effort.note.add(
            "This more than doubles the survey, where predictions are not reliable; treat it as \
             a rough guide.",
        );
    }
    effort
}
