//! Plots as data, to be drawn as SVG, as PNG or with characters.

mod charts;
mod drawing;
mod text;

pub use charts::{demand, frontier, lines, numeric_parameters, ranks_of_comparison, ranks_of_outcome};

/// Okabe and Ito's palette, which colour-blind readers can tell apart. Markers differ in shape too.
pub const COLOURS: [[u8; 3]; 8] = [
    [0, 114, 178],
    [230, 159, 0],
    [0, 158, 115],
    [204, 121, 167],
    [213, 94, 0],
    [86, 180, 233],
    [0, 0, 0],
    [200, 190, 40],
];

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
    /// Half the width of each confidence interval.
    margins: (f64, f64),
}

#[derive(Clone)]
struct Series {
    label: String,
    points: Vec<Point>,
}

#[derive(Clone, PartialEq)]
enum Style {
    /// Many small points.
    Cloud,
    Lines,
    /// A point's `x` is the index of its category.
    Bars(Vec<String>),
}

#[derive(Clone)]
struct Panel {
    title: String,
    axes: [String; 2],
    style: Style,
    series: Vec<Series>,
}

#[derive(Clone)]
pub struct Figure {
    panels: Vec<Panel>,
    columns: usize,
}

impl Figure {
    pub fn of(figures: Vec<Figure>, columns: usize) -> Self {
        let panels: Vec<Panel> = figures.into_iter().flat_map(|figure| figure.panels).collect();
        Self { columns: columns.min(panels.len()).max(1), panels }
    }

    pub fn panels(&self) -> usize {
        self.panels.len()
    }

    /// The most series in one panel.
    pub fn series(&self) -> usize {
        self.panels.iter().map(|panel| panel.series.len()).max().unwrap_or(0)
    }

    pub fn titled(mut self, title: Option<&str>) -> Self {
        self.panels.iter_mut().zip(title).for_each(|(panel, title)| title.clone_into(&mut panel.title));
        self
    }
}

impl Panel {
    fn points(&self) -> impl Iterator<Item = &Point> {
        self.series.iter().flat_map(|series| &series.points)
    }

    /// What the axes span, with a little room around the points.
    fn ranges(&self) -> [std::ops::Range<f64>; 2] {
        let span = |value: fn(&Point) -> (f64, f64)| {
            let low = self.points().map(value).map(|(value, margin)| value - margin).reduce(f64::min).unwrap_or(0.0);
            let high = self.points().map(value).map(|(value, margin)| value + margin).reduce(f64::max).unwrap_or(1.0);
            let room = if high - low > 1e-9 * high.abs() { (high - low) * 0.06 } else { high.abs().max(1.0) * 0.05 };
            low - room..high + room
        };
        let (x, y) = (span(|point| (point.x, point.margins.0)), span(|point| (point.y, point.margins.1)));
        match &self.style {
            Style::Bars(categories) => [-0.5..categories.len().max(1) as f64 - 0.5, 0.0..y.end.max(4.0)],
            _ => [x, y],
        }
    }
}
