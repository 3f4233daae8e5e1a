//! How a sample was collected, and the groups of its units that may be taken as independent.

use crate::sample::presences::Presences;

/// A run in time, or one part of an area, is cut into this many blocks. It is the fewest that
/// show the shape of a community, and larger blocks are more nearly independent.
pub const BLOCKS: usize = 4;

/// What the user declared. The default is independent units and trusted singletons.
#[derive(Clone, Debug, Default)]
pub struct Design {
    /// The cluster of each unit, under any numbering, if it is clusters that were drawn at random.
    pub cluster: Option<Vec<usize>>,
    /// The time of each unit, if they are a run of consecutive visits.
    pub time: Option<Vec<f64>>,
    /// The place of each unit, if they fill one part of the area.
    pub coords: Option<Vec<[f64; 2]>>,
    /// Whether the species seen once may be false, or may have been removed.
    pub unreliable_singletons: bool,
    /// Whether f_1 is an estimate that has taken their place, and so is no evidence of its own.
    pub replaced_singletons: bool,
    /// For counts of individuals, the units that they were summed over. Singletons come last.
    pub pooled: Option<Presences>,
}

/// A way in which units are not independent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dependence {
    /// They lie in clusters.
    Clusters,
    /// They follow each other in time.
    Time,
    /// They are neighbours.
    Space,
}

impl Design {
    /// Each dependence that was declared.
    pub fn dependences(&self) -> impl Iterator<Item = Dependence> {
        let clusters = self.cluster.as_ref().map(|_| Dependence::Clusters);
        let time = self.time.as_ref().map(|_| Dependence::Time);
        clusters.into_iter().chain(time).chain(self.coords.as_ref().map(|_| Dependence::Space))
    }

    /// Whether the user declared anything.
    pub fn is_declared(&self) -> bool {
        self.unreliable_singletons || self.dependences().next().is_some()
    }

    /// Whether the records come in groups that the frequency counts do not show.
    pub fn has_groups(&self) -> bool {
        self.pooled.is_some() || self.dependences().next().is_some()
    }

    /// The design of the distinct `units`, in that order.
    pub fn part(&self, units: &[usize]) -> Self {
        fn pick<T: Copy>(values: &Option<Vec<T>>, units: &[usize]) -> Option<Vec<T>> {
            values.as_ref().map(|values| units.iter().map(|&unit| values[unit]).collect())
        }
        Design {
            cluster: pick(&self.cluster, units),
            time: pick(&self.time, units),
            coords: pick(&self.coords, units),
            unreliable_singletons: self.unreliable_singletons,
            replaced_singletons: self.replaced_singletons,
            pooled: self.pooled.as_ref().map(|table| table.part(units)),
        }
    }

    /// The numbers of so many `units`: in order of time if that is declared, and otherwise as given.
    pub fn in_order(&self, units: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..units).collect();
        self.sort_by_time(&mut order);
        order
    }

    /// The rank in time of each unit of `table`, with ties broken as they are between blocks.
    pub fn ranks_in_time(&self, table: &Presences) -> Vec<usize> {
        let mut order = order_by_content(table);
        self.sort_by_time(&mut order);
        let mut ranks = vec![0; order.len()];
        order.into_iter().enumerate().for_each(|(rank, unit)| ranks[unit] = rank);
        ranks
    }

    fn sort_by_time(&self, units: &mut [usize]) {
        if let Some(time) = &self.time {
            units.sort_by(|&a, &b| time[a].total_cmp(&time[b]));
        }
    }

    /// The cluster or block of each unit of `table`, numbered from 0 without gaps. None if the
    /// `dependence` was not declared.
    pub fn groups(&self, dependence: Dependence, table: &Presences) -> Option<Vec<usize>> {
        let labels = match dependence {
            Dependence::Clusters => self.cluster.clone()?,
            Dependence::Time => {
                blocks(&self.time.as_ref()?.iter().map(|&t| [t, 0.0]).collect::<Vec<_>>(), table)
            }
            Dependence::Space => blocks(self.coords.as_ref()?, table),
        };
        let mut used = labels.clone();
        used.sort_unstable();
        used.dedup();
        Some(labels.iter().map(|label| used.partition_point(|other| other < label)).collect())
    }
}

/// Halves the units across their longer side, and halves each half, down to [`BLOCKS`] blocks.
fn blocks(places: &[[f64; 2]], table: &Presences) -> Vec<usize> {
    let mut units = order_by_content(table);
    let mut parts = vec![&mut units[..]];
    while parts.len() < BLOCKS {
        parts = parts.into_iter().flat_map(|part| halves(part, places)).collect();
    }
    let mut labels = vec![0; places.len()];
    for (block, part) in parts.into_iter().enumerate() {
        part.iter().for_each(|&unit| labels[unit] = block);
    }
    labels
}

fn halves<'a>(units: &'a mut [usize], places: &[[f64; 2]]) -> [&'a mut [usize]; 2] {
    let side = |axis: usize| {
        let along = || units.iter().map(|&unit| places[unit][axis]);
        along().fold(f64::NEG_INFINITY, f64::max) - along().fold(f64::INFINITY, f64::min)
    };
    let axis = usize::from(side(1) > side(0));
    let place = |unit: usize| [places[unit][axis], places[unit][1 - axis]];
    units.sort_by(|&a, &b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
    let (first, second) = units.split_at_mut(units.len() / 2);
    [first, second]
}

/// An order that breaks ties in time or place. It is as good as random, yet does not depend on
/// the order of the table's rows or columns.
fn order_by_content(table: &Presences) -> Vec<usize> {
    /// 2^64 over the golden ratio, whose multiples are spread most evenly.
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let mut content = vec![0u64; table.units()];
    for units in table.species() {
        let mark = (units.len() as u64).wrapping_mul(GOLDEN).rotate_left(29).wrapping_mul(GOLDEN);
        for &unit in units {
            content[unit as usize] = content[unit as usize].wrapping_add(mark);
        }
    }
    let mut units: Vec<usize> = (0..table.units()).collect();
    units.sort_by_key(|&unit| content[unit]);
    // Like units are now together, where they would pass for a clump, so they are dealt apart.
    let mut dealt: Vec<_> = (0u64..).map(|rank| rank.wrapping_mul(GOLDEN)).zip(units).collect();
    dealt.sort_unstable();
    dealt.into_iter().map(|(_, unit)| unit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn empty(units: usize) -> Presences {
        Presences::new(std::iter::empty::<std::iter::Empty<usize>>(), units)
    }

    #[test]
    fn a_run_is_cut_into_consecutive_blocks_whatever_its_order() {
        let time = Some(vec![8.0, 1.0, 5.0, 3.0, 2.0, 70.0, 4.0, 6.0]);
        let design = Design { time, ..Design::default() };
        assert_eq!(design.groups(Dependence::Time, &empty(8)).unwrap(), [3, 0, 2, 1, 0, 3, 1, 2]);
        assert_eq!(design.part(&[0, 1]).groups(Dependence::Time, &empty(2)).unwrap(), [1, 0]);
        assert_eq!(design.groups(Dependence::Space, &empty(8)), None);
    }

    #[test]
    fn a_square_is_cut_into_quarters() {
        let coords = Some((0..16).map(|i| [f64::from(i / 4), f64::from(i % 4)]).collect());
        let groups = Design { coords, ..Design::default() }.groups(Dependence::Space, &empty(16));
        assert_eq!(groups.unwrap(), [0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3]);
    }
}
