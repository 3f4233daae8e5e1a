//! The posterior of one shape, by Fisher scoring and Laplace's approximation.

use ndarray::{Array1, Array2};

use super::grid::Grid;
use super::prior::Shape;
use crate::numeric::Cholesky;

/// Log rates at which the slope may change, going outwards from the well-observed middle.
const KNOTS: [f64; 8] = [-5.0, -3.75, -2.5, -1.25, 0.0, 1.25, 2.5, 3.75];
const LEVEL: usize = 0;
const SLOPE: usize = 1;
const CEILING: usize = 2;
const FLOOR: usize = 3;
const FIRST_BEND: usize = 4;
const PARAMETERS: usize = FIRST_BEND + KNOTS.len();
const CEILING_SD: f64 = 1.5;
const FLOOR_SD: f64 = 0.5;
const FLOOR_SHARPNESS: f64 = 3.0;
const MOST_STEPS: usize = 60;

/// One shape with its normal prior.
struct Model<'a> {
    grid: &'a Grid,
    sharpness: f64,
    /// The part of the log number of species at each node that has no parameter.
    offset: Array1<f64>,
    /// For each parameter and node, its linear term; zero for the ceiling and floor.
    basis: Array2<f64>,
    prior_mean: Array1<f64>,
    prior_precision: Array1<f64>,
}

/// The model at one value of its parameters.
struct Point {
    parameters: Array1<f64>,
    /// The expected species at each node.
    density: Array1<f64>,
    /// The expected species in each bin.
    expected: Array1<f64>,
    log_posterior: f64,
}

impl<'a> Model<'a> {
    fn new(grid: &'a Grid, shape: &Shape, log_mean: f64) -> Self {
        let fixed = |u: f64| -shape.curvature * u * u / 2.0;
        let basis =
            Array2::from_shape_fn((PARAMETERS, grid.log_rate.len()), |(parameter, node)| {
                let u = grid.log_rate[node];
                match parameter {
                    LEVEL => 1.0,
                    SLOPE => u,
                    CEILING | FLOOR => 0.0,
                    bend => {
                        let knot = KNOTS[bend - FIRST_BEND];
                        (if knot > 0.0 { u - knot } else { knot - u }).max(0.0)
                    }
                }
            });
        let mut prior_mean = Array1::zeros(PARAMETERS);
        let mut prior_sd = Array1::from_elem(PARAMETERS, shape.bend.1);
        prior_sd[LEVEL] = f64::INFINITY;
        for (bend, _) in (FIRST_BEND..).zip(KNOTS).filter(|&(_, knot)| knot <= 0.0) {
            prior_mean[bend] = -shape.bend.0;
        }
        (prior_mean[SLOPE], prior_sd[SLOPE]) = shape.slope;
        (prior_mean[FLOOR], prior_sd[FLOOR]) = (shape.floor, FLOOR_SD);
        (prior_mean[CEILING], prior_sd[CEILING]) = (log_mean + shape.ceiling, CEILING_SD);
        Model {
            grid,
            sharpness: shape.sharpness,
            offset: grid.log_rate.mapv(fixed) + grid.width.mapv(f64::ln),
            basis,
            prior_mean,
            prior_precision: prior_sd.mapv(|sd| sd.powi(-2)),
        }
    }

    /// The level has a flat prior, so it is set at once to its best value for the rest.
    fn at(&self, parameters: Array1<f64>) -> Point {
        let mut density =
            &self.offset - self.above_ceiling(&parameters) - self.below_floor(&parameters);
        for (&parameter, term) in parameters.iter().zip(self.basis.rows()) {
            density.scaled_add(parameter, &term);
        }
        let highest = density.fold(f64::NEG_INFINITY, |a, &b| a.max(b));
        density.mapv_inplace(|log| (log - highest).max(-300.0).exp());
        let mut expected = self.grid.chance.dot(&density);
        let scale = self.grid.species.sum() / expected.sum();
        density *= scale;
        expected *= scale;
        let log_likelihood = self.grid.species.dot(&expected.mapv(f64::ln));
        let distance = (&parameters - &self.prior_mean).mapv(|gap| gap * gap);
        let log_posterior = log_likelihood - distance.dot(&self.prior_precision) / 2.0;
        Point { parameters, density, expected, log_posterior }
    }

    /// What the ceiling takes from the log density.
    fn above_ceiling(&self, parameters: &Array1<f64>) -> Array1<f64> {
        self.grid.log_rate.mapv(|u| (self.sharpness * (u - parameters[CEILING])).exp())
    }

    /// What the floor takes from it.
    fn below_floor(&self, parameters: &Array1<f64>) -> Array1<f64> {
        self.grid.log_rate.mapv(|u| (FLOOR_SHARPNESS * (parameters[FLOOR] - u)).exp())
    }

    /// The derivative of the density at each node with respect to each parameter.
    fn sensitivity(&self, point: &Point) -> Array2<f64> {
        let mut terms = self.basis.clone();
        terms.row_mut(CEILING).assign(&(self.sharpness * self.above_ceiling(&point.parameters)));
        terms.row_mut(FLOOR).assign(&(-FLOOR_SHARPNESS * self.below_floor(&point.parameters)));
        terms * &point.density
    }

    /// The gradient of the log posterior, and the factor of its expected information.
    fn score(&self, point: &Point) -> (Array1<f64>, Cholesky) {
        let jacobian = self.sensitivity(point).dot(&self.grid.chance.t());
        let relative = &jacobian / &point.expected;
        let gradient = relative.dot(&(&self.grid.species - &point.expected))
            - (&point.parameters - &self.prior_mean) * &self.prior_precision;
        let information = relative.dot(&jacobian.t()) + Array2::from_diag(&self.prior_precision);
        (gradient, Cholesky::new(information))
    }

    /// A better point along `step`, if there is one.
    fn climb(&self, from: &Point, step: &Array1<f64>) -> Option<Point> {
        // A long stride in the ceiling or floor, which enter exponentially, would overflow.
        let longest = (1.5 / step[CEILING].abs().max(step[FLOOR].abs())).min(1.0);
        (0..30)
            .map(|halvings| self.at(&from.parameters + step * (longest / f64::from(1 << halvings))))
            .find(|point| point.log_posterior > from.log_posterior)
    }
}

/// The posterior of one shape.
pub struct Fit {
    /// The log of the prior weight times the marginal likelihood, up to a shared constant.
    pub log_evidence: f64,
    model_error: f64,
    density: Array1<f64>,
    sensitivity: Array2<f64>,
    information: Cholesky,
}

impl Fit {
    /// None where the shape is so far from the counts that the arithmetic fails.
    pub fn new(grid: &Grid, shape: &Shape, log_mean: f64) -> Option<Self> {
        const CONVERGED: f64 = 1e-5;
        let model = Model::new(grid, shape, log_mean);
        let mut point = model.at(model.prior_mean.clone());
        let (mut gradient, mut information) = model.score(&point);
        for _ in 0..MOST_STEPS {
            let step = information.solve(&gradient);
            let promising = gradient.dot(&step) > CONVERGED;
            let Some(better) = promising.then(|| model.climb(&point, &step)).flatten() else {
                break;
            };
            point = better;
            (gradient, information) = model.score(&point);
        }
        let prior_scale: f64 = model.prior_precision.iter().skip(1).map(|p| p.ln()).sum();
        let log_evidence = shape.weight.ln()
            + point.log_posterior
            + (prior_scale - information.log_determinant()) / 2.0;
        let sensitivity = model.sensitivity(&point);
        log_evidence.is_finite().then_some(Fit {
            log_evidence,
            model_error: shape.model_error,
            density: point.density,
            sensitivity,
            information,
        })
    }

    /// The new species expected at `effort`, given each node's `chance` of being one, and the
    /// variance of their logarithm.
    pub fn expect(&self, chance: &Array1<f64>, effort: f64) -> (f64, f64) {
        let expected = self.density.dot(chance);
        let slope = self.sensitivity.dot(chance) / expected;
        (
            expected,
            slope.dot(&self.information.solve(&slope))
                + (self.model_error * effort.ln_1p()).powi(2),
        )
    }
}
