//! A small plot of characters, for the terminal.

use super::{Figure, Panel, Style};
use crate::text::{abridge, printable};
use unicode_width::UnicodeWidthStr;

const MARKS: [char; 8] = ['o', 'x', '+', '*', '#', '@', '%', '='];
const HEIGHT: usize = 12;
const WIDTH: usize = 72;

fn mark(series: usize) -> char {
    MARKS[series % MARKS.len()]
}

impl Figure {
    pub fn to_text(&self, width: usize) -> String {
        let panels = self.panels.iter().map(|panel| panel.to_text(width.clamp(30, WIDTH)));
        panels.collect::<Vec<_>>().join("\n\n")
    }
}

impl Panel {
    fn to_text(&self, width: usize) -> String {
        let mut lines = vec![printable(&self.title).into_owned()];
        lines.extend(if let Style::Bars(names) = &self.style { self.bars(names, width) } else { self.grid(width) });
        let key = |(index, series): (usize, &super::Series)| format!("{} {}", mark(index), printable(&series.label));
        let keys: Vec<String> = self.series.iter().enumerate().map(key).collect();
        lines.push(keys.join(if keys.iter().map(|key| key.width() + 3).sum::<usize>() <= width {
            "   "
        } else {
            "\n"
        }));
        lines.join("\n")
    }

    fn bars(&self, names: &[String], width: usize) -> Vec<String> {
        let names: Vec<String> = names.iter().map(|name| abridge(&printable(name), 14).into_owned()).collect();
        let (margin, most) = (names.iter().map(|name| name.width()).max().unwrap_or(0), self.ranges()[1].end);
        let mut lines = vec![];
        for (category, name) in names.iter().enumerate() {
            for (index, point) in
                self.series.iter().enumerate().filter_map(|(i, series)| Some((i, series.points.get(category)?)))
            {
                let name = if index == 0 { name } else { "" };
                let bar =
                    mark(index).to_string().repeat((point.y / most * (width - margin - 10) as f64).ceil() as usize);
                lines.push(format!(
                    "{name}{} │{bar} {}",
                    " ".repeat(margin - name.width()),
                    (point.y * 10.0).round() / 10.0
                ));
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
        let mut lines = vec![format!("{:9}{}", "", self.axes[1])];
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
