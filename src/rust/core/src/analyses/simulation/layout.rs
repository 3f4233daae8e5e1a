//! The order in which a survey takes the units of a census.

use rand::seq::SliceRandom;
use rand::Rng;

use crate::runtime::Generator;
use crate::sample::design::Design;

/// How the units are chosen, with what must be known of every unit of the census.
#[derive(Clone, Copy)]
pub enum Layout<'a> {
    /// Independently, at random.
    Random,
    /// A run of consecutive times, which further effort carries on.
    Run(&'a [f64]),
    /// The units nearest to a random one.
    Block(&'a [[f64; 2]]),
    /// So many such blocks, of equal size, that do not overlap.
    Patches(&'a [[f64; 2]], usize),
    /// The census's own clusters, at random. The last may be cut short.
    Clusters(&'a [usize]),
}

impl Layout<'_> {
    /// All `total` units, and the design of the first `size`. Only the first `ordered` units need
    /// be in order.
    pub(super) fn order(
        self,
        total: usize,
        (size, ordered): (usize, usize),
        rng: &mut Generator,
    ) -> (Vec<usize>, Design) {
        let mut units: Vec<usize> = (0..total).collect();
        // Shuffled from the front, so that the sample does not depend on how many units follow.
        // The other layouts shuffle all, to break ties.
        let shuffled = if let Layout::Random = self { ordered } else { total };
        (0..shuffled).for_each(|i| units.swap(i, rng.random_range(i..total)));
        let mut design = Design::default();
        match self {
            Layout::Random => {}
            Layout::Run(time) => {
                units.sort_by(|&a, &b| time[a].total_cmp(&time[b]));
                units.rotate_left(rng.random_range(0..=total - ordered));
                design.time = Some(units[..size].iter().map(|&unit| time[unit]).collect());
            }
            Layout::Block(places) => {
                nearest_first(&mut units, places, rng);
                design.coords = Some(units[..size].iter().map(|&unit| places[unit]).collect());
            }
            Layout::Patches(places, patches) => {
                let patch = |position: usize| position * patches / size;
                for start in (0..ordered).filter(|&i| i == 0 || patch(i) != patch(i - 1)) {
                    nearest_first(&mut units[start..], places, rng);
                }
                design.cluster = Some((0..size).map(patch).collect());
            }
            Layout::Clusters(cluster) => {
                let mut rank: Vec<usize> = (0..=*cluster.iter().max().unwrap_or(&0)).collect();
                rank.shuffle(rng);
                units.sort_by_key(|&unit| rank[cluster[unit]]);
                design.cluster = Some(units[..size].iter().map(|&unit| cluster[unit]).collect());
            }
        }
        (units, design)
    }
}

/// Sorts `units` by their distance from a random one of them.
fn nearest_first(units: &mut [usize], places: &[[f64; 2]], rng: &mut Generator) {
    let [x, y] = places[units[rng.random_range(0..units.len())]];
    // The bits of a number that is not negative are in its own order.
    units.sort_by_cached_key(|&unit| (places[unit][0] - x).hypot(places[unit][1] - y).to_bits());
}
