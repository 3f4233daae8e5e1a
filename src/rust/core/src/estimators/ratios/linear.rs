//! The log-linear curve of Rocchetti, Bunge and Böhning (2011).

use ndarray::Array1;

use super::regression::{Point, Regression};
use super::series::{RatioFit, Series};
use super::Model;
use crate::numeric::dual::Dual;
use crate::sample::estimate::Reason;

const STRAIGHT: &str = "The interval takes the log ratios to lie on a line, and on real data is \
    often too narrow.";

/// log((j + 1) f_(j+1)/f_j) = a + b j.
pub struct LogLinear;

impl Model for LogLinear {
    const FEWEST_CLASSES: u32 = 4;

    fn fit(series: &Series) -> Result<RatioFit, Reason> {
        let line = |coefficients: &[Dual], j: f64| coefficients[0] + coefficients[1] * j;
        let point = |(j, f, next): (f64, f64, f64)| Point {
            x: j,
            y: ((j + 1.0) * next / f).ln(),
            weight: (f.recip() + next.recip()).recip(),
        };
        let points: Vec<_> = series.pairs().map(point).collect();
        let fit = Regression::new(line, &points, Array1::zeros(2)).and_then(|regression| {
            let projection =
                series.project(|j| line(&regression.coefficients, j).exp() / (j + 1.0))?;
            let anchor_error = series.classes[0].f.recip();
            Some(RatioFit { regression, projection, anchor_error, description: STRAIGHT.into() })
        });
        fit.ok_or("No line could be fitted to the ratios of these counts. Use Chao1.".into())
    }
}
