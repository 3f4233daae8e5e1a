//! The shapes of community that are averaged over, and the constants that weight them.

/// The constants that are chosen by trial. `bench/studies/calibration.R` repeats the choice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constants {
    /// The prior mean of the slope in a rich, long-tailed community; 0 is Fisher's log series.
    pub slope: f64,
    /// A short list comes from a small pool, in which species run out sooner. The slope rises by
    /// this over the number of species seen.
    pub short_list: f64,
    /// How much the slope is expected to rise at each knot towards rarity, as species run out.
    pub drift: f64,
    /// The share of the uniques' clumping that reaches the forecast, which rests on other counts too.
    pub clumping: f64,
    /// What lies beyond a run in time.
    pub time: Beyond,
    /// What lies beyond one part of an area.
    pub space: Beyond,
}

/// How the rest differs from a sample of neighbouring units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beyond {
    /// The share of the turnover between the sample's blocks that goes on at larger scales.
    pub persistence: f64,
    /// The standard deviation of log(new species) added for each unit of log(1 + effort).
    pub error: f64,
}

impl Constants {
    /// The package's choice.
    pub const CHOSEN: Constants = Constants {
        slope: -0.2,
        short_list: 6.0,
        drift: 0.08,
        clumping: 0.5,
        time: Beyond { persistence: 0.25, error: 0.1 },
        space: Beyond { persistence: 0.75, error: 0.25 },
    };
}

/// One shape of the density of species over log rate u. Its logarithm is a constant, the bends,
/// and `slope u - curvature u^2/2 - e^(3 (floor - u)) - e^(sharpness (u - ceiling))`.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// Its prior probability.
    pub weight: f64,
    /// The prior mean and standard deviation of the slope.
    pub slope: (f64, f64),
    /// 1/variance for a lognormal shape, and otherwise 0.
    pub curvature: f64,
    /// The prior mean of the log rate below which species run out.
    pub floor: f64,
    /// The prior mean of the log rate above which they run out, less the log of the mean count.
    pub ceiling: f64,
    /// How abruptly they run out there.
    pub sharpness: f64,
    /// The prior mean (among rare rates only) and standard deviation of each change of slope.
    pub bend: (f64, f64),
    /// The standard deviation of log(new species) added for each unit of log(1 + effort).
    pub model_error: f64,
}

/// The prior probability of a long tail. Even, lognormal and floored shapes share the rest.
const LONG_TAILED: f64 = 0.8;
/// The share of long tails that are as steep as a vocabulary's.
const STEEP_SHARE: f64 = 0.02;
/// The fewest species in the lists that the constants were chosen on.
const SHORTEST_LIST: f64 = 12.0;
const LONG_TAILED_MODEL_ERROR: f64 = 0.03;
/// Larger than a long tail's, because a short one can hide a second class of rare species.
const SHORT_TAILED_MODEL_ERROR: f64 = 0.1;
const LOGNORMAL_SDS: [f64; 8] = [0.07, 0.15, 0.3, 0.5, 0.75, 1.1, 1.6, 2.3];
const FLOORS: [f64; 6] = [-4.0, -3.0, -2.0, -1.0, 0.0, 1.0];
/// Far below the grid.
const NO_FLOOR: f64 = -50.0;

/// Every shape, for a sample of `observed` species.
pub fn shapes(constants: &Constants, observed: f64) -> impl Iterator<Item = Shape> {
    let log_series = Shape {
        weight: (1.0 - STEEP_SHARE) * LONG_TAILED,
        slope: (constants.slope + constants.short_list / observed.max(SHORTEST_LIST), 0.15),
        curvature: 0.0,
        floor: NO_FLOOR,
        ceiling: 2.0,
        sharpness: 1.0,
        bend: (constants.drift, 0.08),
        model_error: LONG_TAILED_MODEL_ERROR,
    };
    let steep = Shape { weight: STEEP_SHARE * LONG_TAILED, slope: (-0.5, 0.15), ..log_series };
    // One of the `members` of a short-tailed family.
    let short_tailed = |members: usize| Shape {
        weight: (1.0 - LONG_TAILED) / 3.0 / members as f64,
        ceiling: 3.0,
        model_error: SHORT_TAILED_MODEL_ERROR,
        ..log_series
    };
    let even = Shape { slope: (0.8, 0.4), ceiling: 0.0, ..short_tailed(3) };
    let evens =
        [even, Shape { sharpness: 3.0, ..even }, Shape { bend: (constants.drift, 1.0), ..even }];
    let lognormals = LOGNORMAL_SDS.map(|sd| {
        let curvature = sd.powi(-2);
        // The slope is the mean log rate times the curvature.
        Shape { slope: (0.0, 1.5 * curvature), curvature, ..short_tailed(LOGNORMAL_SDS.len()) }
    });
    let floored = FLOORS.map(|floor| {
        let shape = Shape { slope: (-0.9, 0.3), floor, ..short_tailed(FLOORS.len()) };
        // To the sample, a floor far below its singletons is a long tail.
        let model_error = if floor < -1.5 { LONG_TAILED_MODEL_ERROR } else { shape.model_error };
        Shape { model_error, ..shape }
    });
    [log_series, steep].into_iter().chain(evens).chain(lognormals).chain(floored)
}
