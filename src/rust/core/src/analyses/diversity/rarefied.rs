//! The expected term of one species in a subsample, whose count there is hypergeometric.
//!
//! A small mean is summed over its law. A large one is expanded in the law's central moments. So
//! the cost has a bound, however large the count.

use super::order::{Order, TAYLOR_DEGREE};
use crate::runtime::paced;

/// From this mean, at orders up to 4, the expansion is exact to about 1e-12.
const EXPANDED_FROM: f64 = 128.0;
/// A share of a sum that rounding would lose.
const NEGLIGIBLE: f64 = 1e-16;
/// The same two for a rough term.
const ROUGHLY_EXPANDED_FROM: f64 = 8.0;
const ROUGHLY_NEGLIGIBLE: f64 = 1e-4;
/// Larger counts vary so little between samples that a rough term's error could show.
const LARGEST_ROUGH_COUNT: f64 = 1e4;

/// `size` of `whole` individuals or units, drawn without replacement. Both are whole numbers.
#[derive(Clone, Copy)]
pub struct Subsample {
    /// The size of the sample.
    pub whole: f64,
    /// The size of the subsample.
    pub size: f64,
}

impl Subsample {
    /// The mean of [`Order::term`] of k/`unit`, where k is what is drawn of a species' `count`.
    /// A `unit` of 1 is quickest; a larger one keeps high powers from overflowing.
    pub fn expected_term(self, count: f64, order: &Order, unit: f64) -> f64 {
        let mean = count * self.size / self.whole;
        let excess = mean / EXPANDED_FROM.max(8.0 * order.q() * order.q());
        if excess < 1.0 {
            return self.summed(count, order, unit, NEGLIGIBLE);
        }
        match excess {
            800.0.. => self.expanded::<5>(count, order, unit),
            16.0.. => self.expanded::<9>(count, order, unit),
            _ => self.expanded::<{ TAYLOR_DEGREE + 1 }>(count, order, unit),
        }
    }

    /// [`Self::expected_term`] to three or four digits, and several times quicker.
    #[inline(always)]
    pub fn rough_term(self, count: f64, order: &Order, unit: f64) -> f64 {
        let expanded_from = ROUGHLY_EXPANDED_FROM.max(2.0 * order.q() * order.q());
        if count > LARGEST_ROUGH_COUNT {
            self.expected_term(count, order, unit)
        } else if count * self.size < expanded_from * self.whole || self.whole < EXPANDED_FROM {
            self.summed(count, order, unit, ROUGHLY_NEGLIGIBLE)
        } else {
            self.expanded::<5>(count, order, unit)
        }
    }

    /// Walks both ways from the mode, where the weight is 1, for as long as the terms matter.
    fn summed(self, count: f64, order: &Order, unit: f64, negligible: f64) -> f64 {
        let table = if unit == 1.0 { order.small_terms() } else { &[] };
        let term =
            |k: i64| table.get(k as usize).copied().unwrap_or_else(|| order.term(k as f64 / unit));
        let Subsample { whole, size } = self;
        let rest = whole - count - size;
        let (least, most) = ((-rest).max(0.0), count.min(size));
        let mode = ((count + 1.0) * (size + 1.0) / (whole + 2.0)).clamp(least, most) as i64;
        let (mut total, mut sum, mut weight) = (1.0, term(mode), 1.0);
        for next in paced(mode + 1..most as i64 + 1) {
            let k = next as f64;
            weight *= (count + 1.0 - k) * (size + 1.0 - k) / (k * (rest + k));
            let part = weight * term(next);
            (total, sum) = (total + weight, sum + part);
            if weight <= negligible && (part <= negligible * sum || !sum.is_finite()) {
                break;
            }
        }
        weight = 1.0;
        for next in (least as i64..mode).rev() {
            let k = next as f64;
            weight *= (k + 1.0) * (rest + 1.0 + k) / ((count - k) * (size - k));
            (total, sum) = (total + weight, sum + weight * term(next));
            if weight <= negligible {
                break;
            }
        }
        sum / total
    }

    /// The Taylor series about the mean, as far as the first `MOMENTS` central moments.
    ///
    /// They follow from the law's identity
    /// whole E[(k - mean) f(k)] = E[(count - k)(size - k)(f(k + 1) - f(k))].
    #[inline(always)]
    fn expanded<const MOMENTS: usize>(self, count: f64, order: &Order, unit: f64) -> f64 {
        let Subsample { whole, size } = self;
        let (mean, inverse_mean) = (count * (size / whole) / unit, whole / (count * size));
        let (left_out, others) =
            (count * ((whole - size) / whole), (size / whole) * (whole - count));
        let (mut moments, mut binomials) = ([0.0; MOMENTS], [0.0; MOMENTS]);
        (moments[0], binomials[0]) = (1.0, 1.0);
        let (mut scale, mut sum) = (inverse_mean, 0.0);
        for r in 1..MOMENTS - 1 {
            // The compiler unrolls plain loops, and then knows the binomials in advance.
            for j in 0..r {
                binomials[r - j] += binomials[r - j - 1];
            }
            // The last part would hold the new moment itself, which is in the divisor instead.
            let mut parts = 0.0;
            for j in 0..r {
                let part = left_out * others * moments[j] - (left_out + others) * moments[j + 1];
                parts += binomials[j] * (part + moments[j + 2]);
            }
            moments[r + 1] = parts * (whole - r as f64).recip();
            scale *= inverse_mean;
            sum += order.taylor()[r + 1] * moments[r + 1] * scale;
        }
        let at_mean = order.term(mean);
        at_mean + sum * if order.q() == 1.0 { mean } else { at_mean }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_expansion_equals_the_sum_at_every_scale() {
        for q in [0.0, 0.25, 0.999, 1.0, 1.5, 3.0, 4.0, 7.5, 15.0] {
            let order = Order::new(q);
            for whole in [300.0, 1e4, 1e6, 1e9, 1e13] {
                for mean in [129.0, 290.0, 460.0, 1900.0, 2100.0, 3e4, 1.1e5, 2e6] {
                    for share in [1e-6, 0.01, 0.5, 0.97, 1.0 - 1.0 / whole] {
                        let (size, count) = (f64::round(share * whole), f64::ceil(mean / share));
                        if count > whole {
                            continue;
                        }
                        let subsample = Subsample { whole, size };
                        let ratio = subsample.expected_term(count, &order, 1.0)
                            / subsample.summed(count, &order, 1.0, NEGLIGIBLE);
                        assert!((ratio - 1.0).abs() < 1e-11, "{q} {whole} {size} {count}: {ratio}");
                    }
                }
            }
        }
    }
}
