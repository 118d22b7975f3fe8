//! Plots of any numbers, all of which are finite.

use super::{Figure, Style, exact, figure};
use crate::error::{Result, bail};
use crate::limits;

/// Series by their labels. One without a label needs no legend.
pub type Named<T> = indexmap::IndexMap<String, Vec<T>>;

/// Each series holds heights with the indices of their categories.
pub fn bars(categories: Vec<String>, series: Named<(usize, f64)>) -> Result<Figure> {
    if categories.len() * series.len() > limits::BARS {
        bail!("this plot would have more than the limit of {} bars", limits::BARS);
    }
    let points =
        |heights: Vec<(usize, f64)>| heights.into_iter().map(|(at, height)| exact(at as f64, height)).collect();
    Ok(figure(
        "",
        ["", ""],
        Style::Bars(categories),
        series.into_iter().map(|(label, heights)| (label, points(heights))),
    ))
}

pub fn scatter(series: Named<(f64, f64)>) -> Figure {
    let points = |pairs: Vec<(f64, f64)>| pairs.into_iter().map(|(x, y)| exact(x, y)).collect();
    figure("", ["x", "y"], Style::Cloud, series.into_iter().map(|(label, pairs)| (label, points(pairs))))
}

/// The least of 1, 2 and 5 times a power of ten that reaches `width`.
fn round_up(width: f64) -> f64 {
    let power = libm::pow(10.0, libm::log10(width).floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&round| round >= width).unwrap_or(10.0 * power)
}

/// Without a number of `bins`, they have a round width, and whole numbers are never split.
pub fn histogram(values: &[f64], bins: Option<usize>) -> Result<Figure> {
    if bins.is_some_and(|bins| !(1..=limits::BARS).contains(&bins)) {
        bail!("`bins` must be from 1 to the limit of {}", limits::BARS);
    }
    let [low, high] = [f64::min, f64::max].map(|end| values.iter().copied().reduce(end).unwrap_or(0.0));
    let is_whole = values.iter().all(|value| value.fract() == 0.0);
    let wanted = (2.0 * libm::cbrt(values.len() as f64)).clamp(5.0, 40.0);
    let (start, width) = match bins {
        _ if low == high => (low - 0.5, 1.0),
        Some(bins) => (low, (high - low) / bins as f64),
        None if is_whole && high - low < 25.0 => (low - 0.5, 1.0),
        None => {
            let width = round_up((high - low) / wanted);
            ((low / width).floor() * width, width)
        }
    };
    // A value on an edge belongs above it, whatever binary makes of the division.
    let bin = |value: f64| (((value - start) / width + 1e-9) as usize).min(bins.unwrap_or(limits::BARS) - 1);
    let mut counts = vec![0u32; bin(high) + 1];
    values.iter().for_each(|&value| counts[bin(value)] += 1);
    let points =
        counts.into_iter().enumerate().map(|(bin, count)| exact(start + (bin as f64 + 0.5) * width, count.into()));
    Ok(figure("", ["value", "count"], Style::Bins(width), [(String::new(), points.collect())]))
}
