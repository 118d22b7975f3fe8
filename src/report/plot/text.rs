//! A small plot of characters, for the terminal.

use super::{Figure, Panel, Point, Style};
use crate::text::{abridge, printable};
use unicode_width::UnicodeWidthStr;

const MARKS: [char; 8] = ['o', 'x', '+', '*', '#', '@', '%', '='];
const HEIGHT: usize = 12;
const WIDTH: usize = 72;

fn mark(series: usize) -> char {
    MARKS[series % MARKS.len()]
}

/// A number to three places, or to three digits if it is small.
fn short(number: f64) -> String {
    let places = (2.0 - number.abs().log10().floor()).clamp(3.0, 12.0) as usize;
    let text = format!("{number:.places$}");
    Some(text.trim_end_matches('0').trim_end_matches('.')).filter(|&text| text != "-0").unwrap_or("0").to_owned()
}

impl Figure {
    pub fn to_text(&self, width: usize) -> String {
        let panels = self.panels.iter().map(|panel| panel.to_text(width.clamp(30, WIDTH)));
        panels.collect::<Vec<_>>().join("\n\n")
    }
}

impl Panel {
    fn to_text(&self, width: usize) -> String {
        let mut lines = Vec::from_iter((!self.title.is_empty()).then(|| printable(&self.title).into_owned()));
        lines.extend(match &self.style {
            Style::Bars(names) => self.bars(names, width, |point, _| point.x as usize),
            Style::Bins(bin) => {
                let name = |x: f64| match *bin == 1.0 && x.fract() == 0.0 {
                    true => short(x),
                    false => format!("{} to {}", short(x - bin / 2.0), short(x + bin / 2.0)),
                };
                self.bars(&Vec::from_iter(self.points().map(|point| name(point.x))), width, |_, index| index)
            }
            _ => self.grid(width),
        });
        let key = |(index, series): (usize, &super::Series)| format!("{} {}", mark(index), printable(&series.label));
        let keys: Vec<String> =
            self.series.iter().enumerate().filter(|(_, series)| !series.label.is_empty()).map(key).collect();
        let fits = keys.iter().map(|key| key.width() + 3).sum::<usize>() <= width;
        lines.extend((!keys.is_empty()).then(|| keys.join(if fits { "   " } else { "\n" })));
        lines.join("\n")
    }

    /// `category` is given a point with its index in its series.
    fn bars(&self, names: &[String], width: usize, category: fn(&Point, usize) -> usize) -> Vec<String> {
        let names: Vec<String> = names.iter().map(|name| abridge(&printable(name), width / 3).into_owned()).collect();
        let (margin, [_, heights]) = (names.iter().map(|name| name.width()).max().unwrap_or(0), self.ranges());
        let (mut lines, most) = (vec![], heights.end.max(-heights.start));
        for (wanted, mut name) in names.iter().map(String::as_str).enumerate() {
            for (index, series) in self.series.iter().enumerate() {
                let Some((point, _)) = series.points.iter().zip(0..).find(|&(point, at)| category(point, at) == wanted)
                else {
                    continue;
                };
                let length = (point.y.abs() / most * (width - margin - 10) as f64).ceil() as usize;
                let bar = if point.y < 0.0 { '-' } else { mark(index) }.to_string().repeat(length);
                let height = if most < 4.0 { short(point.y) } else { ((point.y * 10.0).round() / 10.0).to_string() };
                lines.push(format!("{name}{} │{bar} {height}", " ".repeat(margin - name.width())));
                name = "";
            }
        }
        lines
    }

    fn grid(&self, width: usize) -> Vec<String> {
        let ([x, y], columns) = (self.ranges(), width - 11);
        let number = |value: f64, range: &std::ops::Range<f64>| {
            format!("{value:.*}", (2.0 - (range.end - range.start).log10().floor()).clamp(0.0, 6.0) as usize)
        };
        let cell = |value: f64, range: &std::ops::Range<f64>, cells: usize| {
            (((value - range.start) / (range.end - range.start) * (cells - 1) as f64).round() as usize).min(cells - 1)
        };
        let mut grid = vec![vec![' '; columns]; HEIGHT];
        for (index, series) in self.series.iter().enumerate() {
            series
                .points
                .iter()
                .for_each(|p| grid[HEIGHT - 1 - cell(p.y, &y, HEIGHT)][cell(p.x, &x, columns)] = mark(index));
        }
        let mut lines = vec![format!("{:9}{}", "", printable(&self.axes[1]))];
        for (index, row) in grid.iter().enumerate() {
            let tick = [(0, y.end), (HEIGHT - 1, y.start)].into_iter().find(|tick| tick.0 == index);
            let tick = tick.map_or(String::new(), |(_, value)| number(value, &y));
            lines.push(format!("{tick:>8} │{}", String::from_iter(row)).trim_end().to_owned());
        }
        let (low, high) = (number(x.start, &x), number(x.end, &x));
        let between = columns.saturating_sub(low.len() + high.len());
        lines.extend([
            format!("{:9}└{}", "", "─".repeat(columns)),
            format!("{:10}{low}{:^between$}{high}", "", printable(&self.axes[0])),
        ]);
        lines
    }
}
