//! What the undetected species add to entropy and to Hill numbers (Chao and Jost 2015).
//!
//! The papers give an infinite series that needs about m terms, and a finite form that cancels.
//! Both equal a multiple of f_0 times
//!
//! ```text
//! I(q) = integral over y > 0 of exp(-y) (1 + (1 - exp(-y/m)) (1 - A)/A)^(-q),
//! ```
//!
//! by Euler's integral for the hypergeometric function. Its integrand is positive and smooth,
//! so a few dozen nodes give ten digits for any sample size.

use crate::sample::counts::Counts;
use crate::sample::coverage::{singleton_probability, undetected_species};
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

const STEP: f64 = 0.28;
/// Outside these bounds on the node's position and on y, the integrand is below 1e-13.
const FIRST_POSITION: f64 = -3.2;
const LAST_Y: f64 = 32.0;

/// f_0 I(q), ready for any order q.
pub struct UnseenTail {
    /// The weight of each node, and the logarithm of the base that is raised to -q there.
    nodes: Vec<(f64, f64)>,
}

impl UnseenTail {
    pub fn new(counts: &Counts) -> Result<Self, Reason> {
        let statistics = Statistics::value_only(counts);
        let undetected = undetected_species(&statistics)?.value;
        if undetected <= 0.0 {
            return Ok(UnseenTail { nodes: Vec::new() });
        }
        let probability = singleton_probability(&statistics)?.value;
        let (size, odds) = (counts.size(), (1.0 - probability) / probability);
        // The nodes thin out double-exponentially below the y at which the base starts to rise.
        let scale = (size / odds).min(1.0) / 2.0;
        let nodes = (0..).map_while(|i| {
            let position = FIRST_POSITION + STEP * f64::from(i);
            let squeeze = (-position).exp();
            let y = scale * (position - squeeze).exp();
            let weight = undetected * STEP * y * (1.0 + squeeze) * (-y).exp();
            (y < LAST_Y).then(|| (weight, (-odds * (-y / size).exp_m1()).ln_1p()))
        });
        Ok(UnseenTail { nodes: nodes.collect() })
    }

    /// f_0 I(q).
    pub fn at(&self, q: f64) -> f64 {
        self.nodes.iter().map(|(weight, log_base)| weight * (-q * log_base).exp()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::counts::Sampling;

    #[test]
    fn the_integral_equals_the_series_summed_term_by_term() {
        let few_units = Sampling::Incidence { units: 2.0 };
        for (f1, f2, sampling) in [
            (1.0, 30.0, Sampling::Multinomial),
            (9.0, 4.0, Sampling::Multinomial),
            (300.0, 1.0, Sampling::Multinomial),
            (50.0, 3.0, few_units),
        ] {
            let counts = Counts::from_frequencies(&[f1, f2], sampling);
            let (m, tail) = (counts.size(), UnseenTail::new(&counts).unwrap());
            let w = 1.0 - singleton_probability(&Statistics::value_only(&counts)).unwrap().value;
            for q in [0.0, 0.25, 1.0, 2.5] {
                let (mut term, mut series, mut j) = (f1 / m * w, 0.0, 1.0);
                while term > 1e-18 * series {
                    series += term;
                    term *= w * (1.0 - q / (m + j));
                    j += 1.0;
                }
                assert!((tail.at(q) / series - 1.0).abs() < 1e-9, "{f1}, {f2}, {q}");
            }
        }
    }
}
