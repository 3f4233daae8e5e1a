//! Mtbh as Pledger's (2000) two-class mixture: the log odds of detection is the sum of an effect of
//! the unit, an effect of having been found before, and an effect of the species' class.

use super::goodness::history_chances;
use super::histories::Histories;
use super::model::{count_chances, CaptureModel};
use crate::estimators::models::fitted::Parameter;
use crate::numeric::eigen::dot;
use crate::numeric::jet::Jet;
use crate::numeric::quasi_newton::{climb, Slope};
use crate::runtime::checkpoint;

/// The model and its last fit.
pub struct LatentClasses {
    histories: Histories,
    /// The unit effects, then the behaviour effect, the class effect and the log odds of the second
    /// class.
    theta: Vec<f64>,
}

/// Minus the log chance of a miss, the chance of a detection, and its variance.
fn detection(log_odds: f64) -> (f64, f64, f64) {
    let jet = Jet::variables(&[log_odds])[0].softplus();
    (jet.value, jet.gradient[0], jet.hessian[0][0])
}

/// One class at given parameters.
struct Class {
    ln_share: f64,
    effect: f64,
    /// [`detection`] in each unit, before and after the first detection.
    units: Vec<[(f64, f64, f64); 2]>,
    /// The summed hazards of a species first found in each unit, and of one never found.
    hazards: Vec<f64>,
    never: f64,
}

impl Class {
    fn detections(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.units.iter().map(|[first, again]| (first.1, again.1))
    }

    fn both(theta: &[f64]) -> [Self; 2] {
        let (effects, &[behaviour, gap, mix]) =
            theta.split_last_chunk().unwrap_or((&[], &[0.0; 3]));
        [(0.0, mix), (gap, -mix)].map(|(effect, against)| {
            let units: Vec<_> = effects
                .iter()
                .map(|unit| [0.0, behaviour].map(|known| detection(unit + effect + known)))
                .collect();
            let (mut never, mut later) = (0.0, units.iter().map(|unit| unit[1].0).sum::<f64>());
            let hazard = |[first, again]: &[(f64, f64, f64); 2]| {
                never += first.0;
                later -= again.0;
                never + later
            };
            let hazards = units.iter().map(hazard).collect();
            Self { ln_share: -detection(against).0, effect, units, hazards, never }
        })
    }
}

impl LatentClasses {
    /// The model for `histories`, in which no unit may be empty.
    pub fn new(histories: Histories) -> Self {
        let mut model = Self { histories, theta: Vec::new() };
        model.theta = model.start(0.0, 2.0, 0.3);
        model
    }

    /// A start with the second class `gap` easier to detect and holding `share` of the species
    /// seen.
    fn start(&self, unseen: f64, gap: f64, share: f64) -> Vec<f64> {
        let seen = self.histories.observed();
        let dilution = (unseen / seen).ln_1p();
        let effect = |found: f64| (found / (seen + 0.5 - found)).ln() - share * gap - dilution;
        let effects = self.histories.units.iter().map(|unit| effect(unit.found));
        // Many unseen species mean either a strong response to detection or a very hidden first
        // class.
        let (behaviour, hidden) = if share < 0.5 { (dilution, 0.0) } else { (0.0, dilution) };
        effects.chain([behaviour, gap + hidden, (share / (1.0 - share)).ln() - hidden]).collect()
    }

    /// The classes' `chances`, averaged by their shares.
    fn over_classes(&self, chances: impl Fn(&Class) -> Vec<f64>) -> Vec<f64> {
        let [a, b] = Class::both(&self.theta).map(|class| {
            chances(&class).into_iter().map(move |chance| chance * class.ln_share.exp())
        });
        a.zip(b).map(|(a, b)| a + b).collect()
    }

    fn slope(&self, theta: &[f64], unseen: f64) -> Slope {
        checkpoint();
        let (histories, classes) = (&self.histories, Class::both(theta));
        let (units, seen) = (histories.units.len(), histories.observed());
        let (behaviour, gap, mix) = (units, units + 1, units + 2);
        let mut gradient: Vec<f64> = histories.units.iter().map(|unit| unit.found).collect();
        gradient.extend([histories.total(|unit| unit.found) - seen, 0.0, 0.0]);
        let mut value = dot(&gradient, theta);
        // The species of each class, expected given their histories, by the unit that first found
        // them.
        let mut members = [vec![0.0; units], vec![0.0; units]];
        for group in &histories.groups {
            let [a, b] = classes.each_ref().map(|class| {
                class.ln_share + class.effect * group.count - class.hazards[group.first]
            });
            let (excess, second, _) = detection(b - a);
            value += group.species * (a + excess);
            members[0][group.first] += group.species * (1.0 - second);
            members[1][group.first] += group.species * second;
            gradient[gap] += group.species * second * group.count;
        }
        let [a, b] = classes.each_ref().map(|class| class.ln_share - class.never);
        let chance_seen: f64 =
            classes.iter().map(|class| class.ln_share.exp() * -(-class.never).exp_m1()).sum();
        value += unseen
            * if chance_seen < 0.5 { (-chance_seen).ln_1p() } else { a + detection(b - a).0 };
        let hidden = [detection(a - b).1 * unseen, detection(b - a).1 * unseen];
        let mut curvature = vec![1e-9; units + 3];
        for (c, class) in classes.iter().enumerate() {
            let (mut waiting, mut known) = (hidden[c] + members[c].iter().sum::<f64>(), 0.0);
            gradient[mix] +=
                waiting * classes[1 - c].ln_share.exp() * if c == 0 { -1.0 } else { 1.0 };
            for (j, [first, again]) in class.units.iter().enumerate() {
                let repeated = (known * again.1, known * again.2);
                let all = (waiting * first.1 + repeated.0, waiting * first.2 + repeated.1);
                for (i, (mean, variance)) in
                    [(j, all), (behaviour, repeated), (gap, all)].into_iter().take(2 + c)
                {
                    gradient[i] -= mean;
                    curvature[i] += variance;
                }
                waiting -= members[c][j];
                known += members[c][j];
            }
        }
        curvature[mix] = 0.2 * seen;
        Slope { value, gradient, curvature }
    }
}

impl CaptureModel for LatentClasses {
    fn refit(&mut self, unseen: f64) -> f64 {
        let mut theta = self.theta.clone();
        let height = climb(|theta| self.slope(theta, unseen), &mut theta);
        self.theta = theta;
        height
    }

    fn search(&mut self, unseen: f64) -> Option<f64> {
        let mut best = self.refit(unseen);
        for (gap, share) in [(2.0, 0.4), (3.5, 0.08), (7.0, 0.01), (2.0, 0.6), (3.0, 0.9)] {
            let mut theta = self.start(unseen, gap, share);
            let height = climb(|theta| self.slope(theta, unseen), &mut theta);
            if height > best {
                (best, self.theta) = (height, theta);
            }
        }
        Some(best)
    }

    fn size(&self) -> usize {
        self.theta.len()
    }

    fn parameters(&self) -> Vec<Parameter> {
        let mut classes = Class::both(&self.theta);
        classes.sort_by(|a, b| a.effect.total_cmp(&b.effect));
        let ([hard, easy], units) = (classes, self.histories.units.len());
        let effects = self
            .histories
            .units
            .iter()
            .zip(&self.theta)
            .map(|(unit, effect)| (format!("beta{}", unit.number), effect + hard.effect));
        let rest = [
            ("behaviour", self.theta[units]),
            ("class", easy.effect - hard.effect),
            ("share", easy.ln_share.exp()),
        ];
        let named = effects.chain(rest.map(|(name, value)| (name.to_owned(), value)));
        named.map(|(name, value)| Parameter { name, value, se: f64::NAN }).collect()
    }

    fn count_chances(&self, last: usize) -> Vec<f64> {
        self.over_classes(|class| count_chances(class.detections(), last))
    }

    fn history_chances(&self) -> Vec<f64> {
        self.over_classes(|class| history_chances(class.detections()))
    }
}
