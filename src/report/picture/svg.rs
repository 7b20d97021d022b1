//! Lays out a figure as SVG.

use super::Layer;
use super::body::Kind;
use super::outline::{Ellipse, Point, extremes, hull};
use crate::report::text::markup;
use jsr_verify::format::Hull;
use std::collections::BTreeSet;

const WIDTH: f64 = 640.0;
const MARGIN: f64 = 24.0;
/// The most that the body may take up, across and down.
const ROOM: Point = [500.0, 400.0];
/// A body that is flatter than this gets a scale for each axis.
const FLATTEST: f64 = 6.0;
const MOST_DOTS: usize = 400;
const MOST_ELLIPSES: usize = 24;
const LINE_LENGTH: usize = 84;

const INK: &str = "#1f2328";
/// Okabe and Ito's colours, each with dashes of its own so that colour is never the only cue.
const IMAGE_STYLES: [(&str, &str); 6] = [
    ("#0072b2", "9 4"),
    ("#d55e00", "3 3"),
    ("#009e73", "12 3 3 3"),
    ("#cc79a7", "16 5"),
    ("#e69f00", "6 6"),
    ("#56b4e9", "2 6"),
];
/// The picture brings its own background, so it stays legible where this rule is ignored.
const DARK: &str = "@media (prefers-color-scheme: dark) { .jsr { color: #e6edf3 } .jsr .paper { fill: #14181d } \
                    .jsr .image-1 { color: #3d9fe0 } .jsr .image-2 { color: #f58231 } }";

pub struct Figure {
    pub kind: Kind,
    /// The body, then its images.
    pub layers: Vec<Layer>,
    pub axes: [String; 2],
    pub title: String,
    pub caption: Vec<String>,
    pub source: String,
}

pub fn render(mut figure: Figure) -> String {
    let cone = figure.kind == Kind::Polytope(Hull::Cone);
    let reach = fit(&mut figure, cone);
    let behind = if cone { [0.0; 2] } else { reach };
    let origin = [(WIDTH - reach[0] + behind[0]) / 2.0, 84.0 + reach[1]];
    let mut drawing = axes(&figure.axes, behind, reach);
    for (k, layer) in figure.layers.iter().enumerate() {
        drawing += &styled(k, &format!(r#"<path d="{}"/>"#, path(&outline(figure.kind, &layer.ellipses))));
    }
    let (marks, all_marked) = vertices(figure.kind, &figure.layers[0].ellipses);
    if !all_marked {
        figure.caption.push("Only some of the vertices are marked.".into());
    }

    let mut y = origin[1] + behind[1] + 48.0;
    let mut notes = legend(&figure.layers, y);
    y += 12.0;
    let caption = figure.caption.join(" ");
    for line in wrapped(&caption).into_iter().chain(wrapped(&figure.source)) {
        y += 18.0;
        notes += &format!("<text x=\"{MARGIN}\" y=\"{y:.0}\">{}</text>\n", markup(&line));
    }
    let (height, title, [left, top]) = ((y + MARGIN).round(), markup(&figure.title), origin);
    let description = markup(&format!("{caption} {}", figure.source));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="jsr" role="img" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" color="{INK}" fill="currentColor" font-family="Helvetica, Arial, sans-serif" font-size="13" stroke-linejoin="round">
<title>{title}</title>
<desc>{description}</desc>
<style>{DARK}</style>
<rect class="paper" width="{WIDTH}" height="{height}" rx="8" fill="#fff"/>
<text x="{MARGIN}" y="34" font-size="17" font-weight="bold">{title} and its images</text>
<g transform="translate({left:.1} {top:.1})">
{drawing}{marks}</g>
{notes}</svg>
"##
    )
}

/// Turns the layers into pixels from the origin, with y pointing down, and returns how far they reach.
fn fit(figure: &mut Figure, cone: bool) -> Point {
    let all = || figure.layers.iter().flat_map(|layer| &layer.ellipses);
    let reach = [0, 1].map(|axis| all().map(|ellipse| ellipse.reach(axis)).fold(0.0, f64::max));
    let room = ROOM.map(|room| if cone { room } else { room / 2.0 });
    // The length of a pixel along each axis.
    let mut units = [0, 1].map(|axis| (reach[axis] / room[axis]).max(f64::MIN_POSITIVE));
    let common = units[0].max(units[1]);
    if (0..2).any(|axis| reach[axis] > 0.0 && units[axis] * FLATTEST < common) {
        figure.caption.push("The two axes have different scales.".into());
    } else {
        units = [common; 2];
    }
    for ellipse in figure.layers.iter_mut().flat_map(|layer| &mut layer.ellipses) {
        ellipse.0 = ellipse.0.map(|[x, y]| [x / units[0], -y / units[1]]);
    }
    [0, 1].map(|axis| reach[axis] / units[axis])
}

fn outline(kind: Kind, ellipses: &[Ellipse]) -> Vec<Point> {
    let points = ellipses.iter().map(|ellipse| ellipse.0[0]);
    match kind {
        Kind::Polytope(Hull::Real) => hull(points.flat_map(|[x, y]| [[x, y], [-x, -y]])),
        Kind::Polytope(Hull::Cone) => {
            let in_quadrant = points.map(|[x, y]| [x.max(0.0), y.min(0.0)]);
            hull(in_quadrant.flat_map(|[x, y]| [[x, y], [x, 0.0], [0.0, y], [0.0, 0.0]]))
        }
        _ => hull(extremes(ellipses).into_iter().map(|(_, point)| point)),
    }
}

fn path(corners: &[Point]) -> String {
    format!("M{}Z", corners.iter().map(|[x, y]| format!("{x},{y}")).collect::<Vec<_>>().join(" "))
}

fn styled(layer: usize, shape: &str) -> String {
    let style = match layer.checked_sub(1).map(|k| IMAGE_STYLES[k]) {
        None => r#"class="body" fill-opacity=".05" stroke-width="1.5""#.into(),
        Some((colour, dashes)) => format!(
            r#"class="image-{layer}" color="{colour}" fill-opacity=".14" stroke-width="2.2" stroke-dasharray="{dashes}""#
        ),
    };
    format!("<g {style} fill=\"currentColor\" stroke=\"currentColor\">{shape}</g>\n")
}

fn axes([across, up]: &[String; 2], behind: Point, reach: Point) -> String {
    let [left, bottom, right, top] = [behind[0], behind[1], reach[0], reach[1]].map(|x| (x + 14.0).round());
    format!(
        "<path d=\"M-{left},0H{right}M0,{bottom}V-{top}\" stroke=\"currentColor\" stroke-opacity=\".4\"/>\n\
         <text x=\"{right}\" dx=\"5\" y=\"4\">{across}</text>\n\
         <text y=\"-{top}\" dy=\"-7\" text-anchor=\"middle\">{up}</text>\n"
    )
}

/// Marks for the vertices, and whether each of them has one.
fn vertices(kind: Kind, ellipses: &[Ellipse]) -> (String, bool) {
    match kind {
        Kind::Ellipsoid { .. } => (String::new(), true),
        Kind::Polytope(Hull::Complex) => {
            let all = ellipses.len() <= MOST_ELLIPSES;
            let outer = || extremes(ellipses).into_iter().map(|(k, _)| k).collect();
            let chosen: BTreeSet<usize> = if all { (0..ellipses.len()).collect() } else { outer() };
            let curves = chosen.iter().step_by(chosen.len().div_ceil(MOST_ELLIPSES)).map(|&k| curve(&ellipses[k]));
            let style = r#"fill="none" stroke="currentColor" stroke-opacity=".55" stroke-width=".8""#;
            (format!("<path d=\"{}\" {style}/>\n", curves.collect::<String>()), all)
        }
        Kind::Polytope(hull) => {
            let signs: &[f64] = if hull == Hull::Cone { &[1.0] } else { &[1.0, -1.0] };
            let chosen = ellipses.iter().step_by(ellipses.len().div_ceil(MOST_DOTS));
            let points = chosen.flat_map(|ellipse| signs.iter().map(|sign| ellipse.0[0].map(|x| x * sign)));
            let dots: String = points.map(|[x, y]| format!("M{x:.1},{y:.1}h.01")).collect();
            let size = if ellipses.len() <= 40 { 7 } else { 3 };
            let style = format!(r#"stroke="currentColor" stroke-linecap="round" stroke-width="{size}""#);
            (format!("<path d=\"{dots}\" {style}/>\n"), ellipses.len() <= MOST_DOTS)
        }
    }
}

/// Four cubic arcs.
fn curve(&Ellipse([a, b]): &Ellipse) -> String {
    const HANDLE: f64 = 0.5523;
    let at = |s: f64, t: f64| format!("{:.1},{:.1}", a[0] * s + b[0] * t, a[1] * s + b[1] * t);
    let arc = |(s, t): (f64, f64)| {
        format!("C{} {} {}", at(s - HANDLE * t, t + HANDLE * s), at(HANDLE * s - t, HANDLE * t + s), at(-t, s))
    };
    format!("M{}{}", at(1.0, 0.0), [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].map(arc).concat())
}

fn legend(layers: &[Layer], y: f64) -> String {
    let mut x = MARGIN;
    let item = |(k, layer): (usize, &Layer)| {
        let sample = styled(k, &format!(r#"<path d="M{x},{:.0}h30"/>"#, y - 4.0));
        let label = format!("<text x=\"{}\" y=\"{y:.0}\">{}</text>\n", x + 35.0, layer.label);
        x += 50.0 + 8.0 * layer.label.chars().count() as f64;
        sample + &label
    };
    layers.iter().enumerate().map(item).collect()
}

/// SVG does not wrap text. Capitals and letters beyond the Latin, Greek and Cyrillic ones count as wide.
fn wrapped(text: &str) -> Vec<String> {
    let size = |symbol: char| 1 + usize::from(symbol.is_uppercase() || (symbol > '\u{7ff}' && symbol.is_alphabetic()));
    let width = |text: &str| text.chars().map(size).sum::<usize>();
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split_inclusive(' ') {
        let symbols: Vec<char> = word.chars().collect();
        for part in symbols.chunks(LINE_LENGTH / 2).map(String::from_iter) {
            if width(&line) + width(&part) > LINE_LENGTH {
                lines.push(std::mem::take(&mut line));
            }
            line += &part;
        }
    }
    lines.push(line);
    lines.iter().map(|line| line.trim_end().into()).collect()
}
