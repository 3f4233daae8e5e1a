//! The diversity of a group as a whole.
//!
//! Where species are clumped, a pool of more replicates is more diverse at any size or coverage.
//! So every group is measured in pools of the same number, and a larger one averages many of them.
//! The error is the jackknife's: a bootstrap would repeat replicates, and so erase the singletons.

use ndarray::{Array1, Array2};
use rand::seq::SliceRandom;

use super::pool::Replicates;
use super::standard::{reach, Reach, Standard};
use crate::method::Request;
use crate::runtime::{paced, require_room, Seed};

/// So far inside a pool, the jackknife overstates the variance of richness by only about a tenth.
const REACHED_SHARE: f64 = 0.5;

/// A group's Hill number of each order. NaN where some pool has none.
pub struct GroupDiversity {
    /// The estimates.
    pub estimates: Array1<f64>,
    /// A row for each replicate. The squares in a column sum to the estimate's variance.
    pub deviations: Array2<f64>,
    /// The size at which the pools meet the level, on average.
    pub size: f64,
}

/// What the group's pools of `size` replicates reach on average with room to spare. At their very
/// end the jackknife would extrapolate, and the noise of that would hide real differences.
pub fn pooled_reach(group: &Replicates, size: usize, request: &Request) -> Reach {
    let pools = estimating_pools(group, size, request);
    let of_pool = |i: usize| reach(group.pool(&pools[i]).sample(), REACHED_SHARE, request);
    let each = request.run.map(pools.len(), of_pool);
    let mean = |part: fn(&Reach) -> f64| each.iter().map(part).sum::<f64>() / each.len() as f64;
    Reach { size: mean(|reach| reach.size), coverage: mean(|reach| reach.coverage) }
}

/// The mean diversity of the group's pools of `size` replicates, with its sampling error.
pub fn pooled_diversity(
    group: &Replicates,
    size: usize,
    standard: &Standard,
    request: &Request,
) -> GroupDiversity {
    let pools = estimating_pools(group, size, request);
    let of_pool = |i: usize| standard.measure(group.pool(&pools[i]).sample(), request);
    let each = request.run.map(pools.len(), of_pool);
    GroupDiversity {
        estimates: mean_of(each.iter().map(|pool| &pool.1), standard.orders.len()),
        deviations: jackknife(group, pools[0].len(), standard, request),
        size: each.iter().map(|pool| pool.0).sum::<f64>() / each.len() as f64,
    }
}

/// What each replicate adds to the pools that hold it, scaled to their mean over the whole group.
fn jackknife(
    group: &Replicates,
    size: usize,
    standard: &Standard,
    request: &Request,
) -> Array2<f64> {
    let (count, orders, run) = (group.count(), standard.orders.len(), request.run);
    let rounds = if size == count { 1 } else { (2 * request.nboot).div_ceil(count).max(1) };
    let (mut sums, mut visits) = (Array2::zeros((count, orders)), Array2::<f64>::zeros((count, 1)));
    let pools = windows(count, size, size, rounds, request.seed.named("jackknife"));
    let each = run.map(pools.len(), |i| {
        let pool = group.pool(&pools[i]);
        run.map(size, |j| standard.measure(pool.without(pools[i][j]), request).1)
    });
    for (members, values) in pools.iter().zip(&each) {
        let mean = mean_of(values.iter(), orders);
        for (&member, value) in members.iter().zip(values) {
            sums.row_mut(member).scaled_add(1.0, &(&mean - value));
            visits[[member, 0]] += 1.0;
        }
    }
    // For a mean, this gives each replicate's deviation over the root of n (n - 1).
    let (count, size) = (count as f64, size as f64);
    sums / visits * (size / count * ((count - 1.0) / count).sqrt())
}

fn mean_of<'a>(rows: impl ExactSizeIterator<Item = &'a Array1<f64>>, width: usize) -> Array1<f64> {
    let count = rows.len() as f64;
    rows.fold(Array1::<f64>::zeros(width), |sum, row| sum + row) / count
}

/// About `nboot` pools that hold every replicate equally often, or the one pool of them all.
fn estimating_pools(group: &Replicates, size: usize, request: &Request) -> Vec<Vec<usize>> {
    let count = group.count();
    if size >= count || group.are_sampling_units() {
        return vec![(0..count).collect()];
    }
    // Among very many replicates, a longer step leaves their weights within a twentieth of equal.
    let step = (count / request.nboot.max(1)).min(size / 20).max(1);
    windows(count, size, step, request.nboot.div_ceil(count).max(1), request.seed.named("estimate"))
}

/// Each round sets the replicates in a random ring, and takes `size` neighbours at every `step`.
fn windows(count: usize, size: usize, step: usize, rounds: usize, seed: Seed) -> Vec<Vec<usize>> {
    require_room(rounds * count.div_ceil(step) * size, size_of::<usize>());
    let round = |round: usize| {
        let mut ring: Vec<usize> = (0..count).collect();
        ring.shuffle(&mut seed.child(round).rng());
        let window = move |start: usize| (start..start + size).map(|i| ring[i % count]).collect();
        (0..count).step_by(step).map(window)
    };
    paced(0..rounds).flat_map(round).collect()
}
