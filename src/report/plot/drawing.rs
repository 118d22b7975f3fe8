//! Figures drawn through plotters, with an embedded font so that no machine needs one.

use super::{COLOURS, Figure, Panel, Point, Style};
use crate::error::{Error, Result};
use crate::text::{abridge, printable};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const FONT: &str = "sans-serif";
const PANEL: (i32, i32) = (560, 380);
const LEGEND_ROW: i32 = 20;
/// Series in a legend, before "and 7 more".
const LEGEND: usize = 24;
/// A PNG has this many pixels for each unit of the SVG.
const SHARPNESS: i32 = 2;

fn failure(error: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot draw the plot: {error}"))
}

/// Users' text, short and free of what XML forbids.
fn safe(text: &str, width: usize) -> String {
    abridge(&printable(text), width).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn colour(series: usize) -> RGBColor {
    let [red, green, blue] = COLOURS[series % COLOURS.len()];
    RGBColor(red, green, blue)
}

/// A circle, triangle, square, diamond or wedge. Five shapes and eight colours tell forty series apart.
fn marker(series: usize, (x, y): (i32, i32), radius: i32) -> Vec<(i32, i32)> {
    let (corners, turn, size) =
        [(16, 0.0, 1.0), (3, 0.0, 1.35), (4, 0.5, 1.25), (4, 0.0, 1.3), (3, 0.5, 1.35)][series % 5];
    let corner = |corner: i32| {
        let (sine, cosine) = libm::sincos((f64::from(corner) + turn) / f64::from(corners) * std::f64::consts::TAU);
        (x + (sine * size * f64::from(radius)).round() as i32, y - (cosine * size * f64::from(radius)).round() as i32)
    };
    (0..corners).map(corner).collect()
}

impl Figure {
    fn size(&self, scale: i32) -> (u32, u32) {
        let width = self.panels.iter().map(Panel::width).max().unwrap_or(PANEL.0) * self.columns as i32;
        let height = (PANEL.1 + self.legend_height()) * self.panels.len().div_ceil(self.columns).max(1) as i32;
        ((width * scale) as u32, (height * scale) as u32)
    }

    fn legend_height(&self) -> i32 {
        self.panels
            .iter()
            .filter_map(|panel| panel.legend().last().map(|key| key.2 + LEGEND_ROW + 8))
            .max()
            .unwrap_or(0)
    }

    fn draw<B: DrawingBackend>(&self, backend: B, scale: i32) -> Result<()> {
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| failure("no font"))?;
        let area = backend.into_drawing_area();
        area.fill(&WHITE).map_err(failure)?;
        for (panel, area) in
            self.panels.iter().zip(area.split_evenly((self.panels.len().div_ceil(self.columns).max(1), self.columns)))
        {
            let (chart, legend) = area.split_vertically(PANEL.1 * scale);
            panel.draw(&chart, scale).and_then(|()| panel.draw_legend(&legend, scale)).map_err(failure)?;
        }
        area.present().map_err(failure)
    }

    pub fn to_svg(&self) -> Result<String> {
        let mut svg = String::new();
        self.draw(SVGBackend::with_string(&mut svg, self.size(1)), 1).map(|()| svg)
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let (width, height) = self.size(SHARPNESS);
        let (mut pixels, mut bytes) = (vec![0; width as usize * height as usize * 3], vec![]);
        self.draw(BitMapBackend::with_buffer(&mut pixels, (width, height)), SHARPNESS)?;
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().and_then(|mut writer| writer.write_image_data(&pixels)).map_err(failure)?;
        Ok(bytes)
    }
}

type Drawn<B> = DrawResult<(), B>;

impl Panel {
    fn width(&self) -> i32 {
        let bars = if matches!(self.style, Style::Bars(_)) { self.points().count() as i32 } else { 0 };
        (100 + bars * 12).clamp(PANEL.0, 2 * PANEL.0)
    }

    /// Each label with its place under the chart. One series of bars needs none.
    fn legend(&self) -> Vec<(String, i32, i32)> {
        if self.series.len() == 1 && (matches!(self.style, Style::Bars(_)) || self.series[0].label.is_empty()) {
            return vec![];
        }
        let more = (self.series.len() > LEGEND).then(|| format!("and {} more", self.series.len() - LEGEND));
        let (mut x, mut y, mut keys) = (70, 0, vec![]);
        for label in self.series.iter().take(LEGEND).map(|series| safe(&series.label, 56)).chain(more) {
            let width = 34 + 7 * unicode_width::UnicodeWidthStr::width(label.as_str()) as i32;
            if x > 70 && x + width > self.width() {
                (x, y) = (70, y + LEGEND_ROW);
            }
            keys.push((label, x, y));
            x += width;
        }
        keys
    }

    fn draw_legend<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, scale: i32) -> Drawn<B> {
        let font = TextStyle::from((FONT, 15 * scale)).pos(Pos::new(HPos::Left, VPos::Center));
        for (index, (label, x, y)) in self.legend().into_iter().enumerate() {
            let (x, y, shape) =
                (x * scale, (y + 8) * scale, if matches!(self.style, Style::Bars(_)) { 2 } else { index });
            if index < LEGEND {
                area.draw(&Polygon::new(marker(shape, (x, y), 5 * scale), colour(index)))?;
            }
            area.draw_text(&label, &font, (x + 11 * scale, y))?;
        }
        Ok(())
    }

    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, scale: i32) -> Drawn<B> {
        let ([x, y], font) = (self.ranges(), |size: i32| TextStyle::from((FONT, size * scale)));
        let names: Vec<String> = if let Style::Bars(names) = &self.style {
            names.iter().map(|name| safe(name, (70 / names.len()).max(14))).collect()
        } else {
            vec![]
        };
        let longest =
            names.iter().map(|name| unicode_width::UnicodeWidthStr::width(name.as_str())).max().unwrap_or(0) as i32;
        let upright = longest * 7 * names.len() as i32 > self.width() - 110;
        let bottom = y.start;
        let mut chart = ChartBuilder::on(area)
            .caption(safe(&self.title, 60), font(19))
            .margin(10 * scale)
            .margin_right(22 * scale)
            .x_label_area_size(if upright { 32 + longest * 7 } else { 44 } * scale)
            .y_label_area_size(62 * scale)
            .build_cartesian_2d(x, y)?;
        let tick = |value: &f64| format!("{}", (value * 1e6).round() / 1e6 + 0.0);
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(safe(&self.axes[0], 50))
            .y_desc(safe(&self.axes[1], 40))
            .axis_desc_style(font(16))
            .label_style(font(14));
        mesh.x_labels(if names.is_empty() { 7 } else { 0 })
            .y_labels(7)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick);
        mesh.max_light_lines(0).bold_line_style(RGBColor(228, 231, 235)).draw()?;
        let (base, at) = (area.get_base_pixel(), |x: f64, y: f64| chart.backend_coord(&(x, y)));
        let at = |x, y| (at(x, y).0 - base.0, at(x, y).1 - base.1);
        let name_font = match upright {
            true => font(14).transform(FontTransform::Rotate90).pos(Pos::new(HPos::Left, VPos::Center)),
            false => font(14).pos(Pos::new(HPos::Center, VPos::Top)),
        };
        for (name, index) in names.iter().zip(0..) {
            let (x, y) = at(f64::from(index), bottom);
            area.draw_text(name, &name_font, (x, y + 7 * scale))?;
        }
        for (index, series) in self.series.iter().enumerate() {
            let (colour, bar) = (colour(index), 0.8 / self.series.len() as f64);
            if self.style == Style::Lines {
                let path: Vec<_> = series.points.iter().map(|point| at(point.x, point.y)).collect();
                area.draw(&PathElement::new(path, colour.stroke_width(3 * scale as u32 / 2)))?;
            }
            for &Point { mut x, y, margins } in &series.points {
                match self.style {
                    Style::Cloud => area.draw(&Polygon::new(marker(index, at(x, y), 3 * scale), colour.mix(0.65)))?,
                    Style::Lines => area.draw(&Polygon::new(marker(index, at(x, y), 4 * scale), colour))?,
                    Style::Bins(width) => {
                        let corners = [at(x - width / 2.0, y), at(x + width / 2.0, 0.0)];
                        area.draw(&Rectangle::new(
                            [(corners[0].0 + scale, corners[0].1), corners[1]],
                            colour.filled(),
                        ))?;
                    }
                    Style::Bars(_) => {
                        x += bar * (index as f64 + 0.5) - 0.4;
                        area.draw(&Rectangle::new([at(x - bar / 2.0, y), at(x + bar / 2.0, 0.0)], colour.filled()))?;
                    }
                }
                let (stroke, cap) =
                    (if names.is_empty() { colour } else { BLACK }.stroke_width(scale as u32), 3 * scale);
                let intervals = [
                    (at(x - margins.0, y), at(x + margins.0, y), (0, cap)),
                    (at(x, y - margins.1), at(x, y + margins.1), (cap, 0)),
                ];
                for (from, to, (dx, dy)) in intervals.into_iter().filter(|(from, to, _)| from != to) {
                    let cap = |(x, y): (i32, i32)| vec![(x - dx, y - dy), (x + dx, y + dy)];
                    [cap(from), vec![from, to], cap(to)]
                        .into_iter()
                        .try_for_each(|path| area.draw(&PathElement::new(path, stroke)))?;
                }
            }
        }
        Ok(())
    }
}
