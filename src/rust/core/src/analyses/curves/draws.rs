//! Whole curves drawn from the uncertainty of the exact curve.
//!
//! The bootstrap shows how the points of a curve vary together. But it is centred on a poorer
//! community, and knows neither the bias of extrapolation nor the design. So each point's
//! replicates are moved and stretched to fit its interval.

use super::plan::{Measure, Plan, Point, Scale};
use crate::method::bootstrap::bootstrap;
use crate::method::Request;
use crate::numeric::sample_variance;
use crate::runtime::paced;
use crate::sample::counts::Counts;
use crate::sample::estimate::Estimate;

/// Gives draws to the `points` of `plan` at `positions`. Every order has the same replicates.
pub fn add_draws(
    plan: &Plan,
    counts: &Counts,
    positions: &[f64],
    points: &mut [Point],
    request: &Request,
) {
    let curve = |sample: Counts, request: &Request| {
        let points = plan.trace(&sample.into(), positions, &Request { nboot: 0, ..*request });
        Vec::from_iter(points.iter().map(|point| point.species.value))
    };
    let Ok(curves) = bootstrap(counts, request, curve) else { return };
    let z = request.z();
    for (i, point) in paced(points.iter_mut().enumerate()) {
        let replicates = || curves.iter().map(|curve| curve[i]);
        let defined = || replicates().filter(|value| value.is_finite());
        let mean = defined().sum::<f64>() / defined().count() as f64;
        let deviation = sample_variance(replicates()).sqrt();
        let Estimate { value, lower, upper, .. } = point.species;
        let (least, most) = match plan.measure {
            Measure::Diversity if plan.scale == Scale::Whole && plan.order.q() == 0.0 => {
                (counts.observed().min(lower), f64::MAX)
            }
            Measure::Diversity => (0.0, f64::MAX),
            _ => (0.0, 1.0),
        };
        let draw = |replicate: f64| {
            let alike = deviation <= 1e-12 * mean;
            let deviate = (replicate - mean) / if alike { f64::INFINITY } else { deviation };
            let margin = if deviate < 0.0 { value - lower } else { upper - value };
            (value + deviate * margin / z).clamp(least, most)
        };
        point.draws = replicates().map(draw).collect();
    }
}
