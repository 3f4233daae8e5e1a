//! Burnham and Overton's jackknives.

use crate::method::Request;
use crate::numeric::dual::Dual;
use crate::numeric::normal_cdf;
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

const HIGHEST_ORDER: u32 = 5;
const TEST_LEVEL: f64 = 0.05;

/// The coefficient of f_i in the jackknife of `order`, beyond the 1 that D contributes.
///
/// The defining alternating sum is a finite difference of m^order. That equals the complete
/// homogeneous polynomial of degree i in m - order, ..., m - i, whose terms are all positive.
fn coefficient(order: u32, i: u32, inverse_size: f64) -> f64 {
    let share_left = |deleted: u32| 1.0 - f64::from(deleted) * inverse_size;
    let mut polynomial = [0.0; HIGHEST_ORDER as usize + 1];
    polynomial[0] = 1.0;
    for node in (i..=order).map(share_left) {
        for degree in 1..=i as usize {
            polynomial[degree] += node * polynomial[degree - 1];
        }
    }
    let sign = if i % 2 == 1 { 1.0 } else { -1.0 };
    sign * polynomial[i as usize] / (0..i).map(share_left).product::<f64>()
}

fn jackknife(statistics: &Statistics, order: u32) -> Result<Dual, Reason> {
    let inverse_size = statistics.inverse_size();
    if inverse_size > 0.0 && statistics.counts().size() < order.into() {
        return Err(format!(
            "A jackknife of order {order} needs at least {order} individuals or units. Use a lower order."
        )
        .into());
    }
    (1..=order).try_fold(statistics.observed(), |sum, i| {
        Ok(sum + coefficient(order, i, inverse_size) * statistics.f(i)?)
    })
}

/// The jackknife of a fixed order.
pub fn of_order<const ORDER: u32>(statistics: &Statistics, _: &Request) -> Result<Dual, Reason> {
    jackknife(statistics, ORDER)
}

/// The two-sided p-value for a difference between orders, given the observed species.
fn p_value(statistics: &Statistics, difference: Dual) -> f64 {
    let counts = statistics.counts();
    let observed = counts.observed();
    // Slot k of a dual number is f_k.
    let squares: f64 =
        (1..=HIGHEST_ORDER).map(|k| difference.gradient[k as usize].powi(2) * counts.f(k)).sum();
    let variance = (squares - difference.value.powi(2) / observed) * observed / (observed - 1.0);
    if difference.value == 0.0 || observed < 2.0 {
        return 1.0;
    }
    2.0 * normal_cdf(-difference.value.abs() / variance.max(0.0).sqrt())
}

/// Where the sequential test stopped.
struct Selection {
    order: u32,
    value: Dual,
    /// The order below, and the weight that interpolation to the test level gives it.
    below: Option<(Dual, f64)>,
}

fn select(statistics: &Statistics) -> Result<Selection, Reason> {
    let mut value = jackknife(statistics, 1)?;
    let mut rejected: Option<(Dual, f64)> = None;
    let mut order = 1;
    while let Some(Ok(next)) = (order < HIGHEST_ORDER).then(|| jackknife(statistics, order + 1)) {
        let p = p_value(statistics, next - value);
        if p > TEST_LEVEL {
            let below = rejected.map(|(lower, lower_p)| (lower, (p - TEST_LEVEL) / (p - lower_p)));
            return Ok(Selection { order, value, below });
        }
        (rejected, value, order) = (Some((value, p)), next, order + 1);
    }
    statistics.remark("The test accepted no order, so the highest available was taken.");
    Ok(Selection { order, value, below: None })
}

/// The lowest order that does not differ significantly from the next.
pub fn selected(statistics: &Statistics, _: &Request) -> Result<Dual, Reason> {
    let Selection { order, value, .. } = select(statistics)?;
    statistics.remark(&format!("Jackknife of order {order}."));
    Ok(value)
}

/// The blend of the selected order and the one below whose p-value would be the test level.
pub fn interpolated(statistics: &Statistics, request: &Request) -> Result<Dual, Reason> {
    let Selection { order, value, below: Some((lower, weight)) } = select(statistics)? else {
        return selected(statistics, request);
    };
    statistics.remark(&format!("Interpolated between order {} and order {order}.", order - 1));
    Ok(weight * lower + (1.0 - weight) * value)
}
