//! What the pictures share: the title, the legend in a strip of its own, the axes and the marks.
//!
//! The background is opaque, so a picture reads the same on a dark page. Series differ in shape;
//! their colours only repeat that.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::{Error, Result};

const WIDTH: u32 = 1000;
const CHART_HEIGHT: u32 = 520;
const LEGEND_HEIGHT: u32 = 34;
const TITLE_LINE_HEIGHT: u32 = 28;
const LEFT_MARGIN: u32 = 84;

/// The width of a line of the title, in narrow letters.
const TITLE_WIDTH: usize = 84;

const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);
const GREY: RGBColor = RGBColor(0x66, 0x66, 0x66);
const GRID: RGBColor = RGBColor(0xe8, 0xe8, 0xe8);
const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
const VERMILION: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
const GREEN: RGBColor = RGBColor(0x00, 0x7a, 0x59);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Pixel = (i32, i32);

/// A picture, before it has a size or a font.
pub(super) struct Picture {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    /// Horizontal lines, each with its name in the right margin.
    pub(super) rules: Vec<(f64, &'static str)>,
    /// In the order of the legend. An earlier series is drawn over a later one.
    pub(super) series: Vec<Series>,
}

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) label: String,
    pub(super) range: Range<f64>,
    pub(super) ticks: Vec<(f64, String)>,
}

pub(super) struct Series {
    pub(super) name: &'static str,
    pub(super) mark: Mark,
    /// Each as x and its lowest and highest y, which differ only for [`Mark::Interval`].
    pub(super) points: Vec<(f64, f64, f64)>,
}

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Dot,
    Interval,
    Diamond,
    Cross,
    /// A point below the axis.
    Arrow,
}

impl Picture {
    pub(super) fn to_svg(&self) -> Result<String> {
        let mut svg = String::new();
        let title = wrap(&self.title);
        let title_height = 16 + TITLE_LINE_HEIGHT * title.len() as u32;
        let size = (WIDTH, title_height + LEGEND_HEIGHT + CHART_HEIGHT);
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        (self.draw(page, &title, title_height))
            .map_err(|error| Error::Io(format!("cannot draw the picture: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, page: Area, title: &[String], title_height: u32) -> Drawn {
        page.fill(&WHITE)?;
        for (i, line) in (0..).zip(title) {
            let place = (WIDTH as i32 / 2, 28 + TITLE_LINE_HEIGHT as i32 * i);
            page.draw_text(line, &font(24, HPos::Center), place)?;
        }
        self.draw_legend(&page, (title_height + LEGEND_HEIGHT / 2) as i32)?;
        self.draw_chart(&page, title_height + LEGEND_HEIGHT)?;
        page.present()
    }

    fn draw_legend(&self, page: &Area, y: i32) -> Drawn {
        let mut x = LEFT_MARGIN as i32 + 8;
        for series in self
            .series
            .iter()
            .filter(|series| !series.points.is_empty())
        {
            let reach = if matches!(series.mark, Mark::Interval) {
                8
            } else {
                0
            };
            series.mark.draw(page, (x, y + reach), (x, y - reach), 4)?;
            page.draw_text(series.name, &font(16, HPos::Left), (x + 14, y))?;
            x += 52 + 7 * series.name.chars().count() as i32;
        }
        Ok(())
    }

    fn draw_chart(&self, page: &Area, top: u32) -> Drawn {
        let mut chart = ChartBuilder::on(page)
            .margin_top(top + 8)
            .margin_right(48)
            .margin_bottom(10)
            .margin_left(10)
            .x_label_area_size(52)
            .y_label_area_size(LEFT_MARGIN - 10)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .bold_line_style(GRID)
            .light_line_style(TRANSPARENT)
            .axis_style(INK)
            .label_style(("sans-serif", 16, &INK))
            .axis_desc_style(("sans-serif", 18, &INK))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .x_label_formatter(&|x| self.x.name_of(*x))
            .y_label_formatter(&|y| self.y.name_of(*y))
            .draw()?;
        let pixel = |x, y| chart.backend_coord(&(x, y));
        for &(y, name) in &self.rules {
            let (left, right) = (pixel(self.x.range.start, y), pixel(self.x.range.end, y));
            page.draw(&PathElement::new([left, right], GREY))?;
            page.draw_text(name, &font(16, HPos::Left), (right.0 + 8, right.1))?;
        }
        let most = self.series.iter().map(|series| series.points.len()).max();
        let size = if most > Some(60) { 3 } else { 4 };
        for series in self.series.iter().rev() {
            for &(x, low, high) in &series.points {
                series
                    .mark
                    .draw(page, pixel(x, low), pixel(x, high), size)?;
            }
        }
        Ok(())
    }
}

impl Mark {
    fn draw(self, page: &Area, low: Pixel, high: Pixel, size: i32) -> Drawn {
        let path = |(x, y): Pixel, steps: &[Pixel], style: ShapeStyle| {
            let points: Vec<_> = steps.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
            page.draw(&PathElement::new(points, style))
        };
        // A cross and a diamond both show around a dot at the same place.
        let (s, arm, wide) = (size, size + 2, 2 * size);
        match self {
            Self::Dot => page.draw(&Circle::new(low, s, INK.filled())),
            Self::Diamond => path(
                low,
                &[(-wide, 0), (0, wide), (wide, 0), (0, -wide), (-wide, 0)],
                VERMILION.into(),
            ),
            Self::Arrow => path(low, &[(-s, -s), (0, s), (s, -s), (-s, -s)], INK.into()),
            Self::Cross => [arm, -arm]
                .iter()
                .try_for_each(|&rise| path(low, &[(-arm, -rise), (arm, rise)], GREEN.into())),
            Self::Interval => {
                let style = BLUE.stroke_width(2);
                page.draw(&PathElement::new([low, high], style))?;
                [low, high]
                    .into_iter()
                    .try_for_each(|end| path(end, &[(-s, 0), (s, 0)], style))
            }
        }
    }
}

impl Axis {
    fn name_of(&self, value: f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.0 == value);
        tick.map(|tick| tick.1.clone()).unwrap_or_default()
    }
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

/// At most `most` multiples of one of 1, 2, 5, 10, 20, … that lie in `range`.
pub(super) fn round_numbers(range: &Range<f64>, most: u32) -> impl Iterator<Item = i64> + use<> {
    let steps = (0..18).flat_map(|k| [1, 2, 5].map(|m| m * 10i64.pow(k)));
    let mut steps =
        steps.skip_while(|&step| (range.end - range.start) / step as f64 >= most.into());
    let step = steps.next().expect("an axis is shorter than 10^17");
    ((range.start / step as f64).ceil() as i64..=(range.end / step as f64).floor() as i64)
        .map(move |n| n * step)
}

/// log₂ `n`, for a number of any size; −∞ for 0.
pub(super) fn log2(n: &BigUint) -> f64 {
    let dropped = n.bits().saturating_sub(64);
    (n >> dropped)
        .to_f64()
        .expect("64 bits fit a double")
        .log2()
        + dropped as f64
}

fn font(size: u32, anchor: HPos) -> TextStyle<'static> {
    ("sans-serif", size)
        .into_font()
        .color(&INK)
        .pos(Pos::new(anchor, VPos::Center))
}

/// The lines of a title. Characters that XML cannot hold count as spaces.
fn wrap(title: &str) -> Vec<String> {
    let is_space =
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let width = |c: char| match c {
        'M' | 'W' | 'm' | 'w' => 1.8,
        'A'..='Z' | '0'..='9' => 1.3,
        '\u{2e80}'.. => 2.0,
        _ => 1.0,
    };
    let (mut lines, mut room) = (Vec::<String>::new(), 0.0);
    for word in title.split(is_space).filter(|word| !word.is_empty()) {
        if word.chars().map(width).sum::<f64>() + 1.0 > room {
            room = 0.0;
        }
        for c in (room > 0.0).then_some(' ').into_iter().chain(word.chars()) {
            match lines.last_mut().filter(|_| width(c) <= room) {
                Some(line) => line.push(c),
                None => {
                    lines.push(c.into());
                    room = TITLE_WIDTH as f64;
                }
            }
            room -= width(c);
        }
    }
    lines
}
