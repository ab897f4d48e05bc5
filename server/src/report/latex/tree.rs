//! Draws a parse tree in LaTeX's own `picture` environment, in the largest type at which it fits a page.

use super::{code, verbatim};
use crate::model::trees::{self, TreeNode};
use crate::report::pictures::draw_tree;

/// The room on A4 with margins of 2 cm, in points.
const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 660.0;

/// Each size of type, with the points that a pixel of the layout then takes.
const SIZES: [(&str, f64); 4] = [("small", 0.6), ("footnotesize", 0.53), ("scriptsize", 0.47), ("tiny", 0.34)];

/// An edge ends this many pixels below its parent's baseline, and above its child's.
const BELOW: usize = 6;
const ABOVE: usize = 14;

pub fn tree(nodes: &[TreeNode]) -> String {
    let drawn = draw_tree(nodes);
    let (width, height) = (drawn.width, drawn.height);
    let fits = |&(_, unit): &(&str, f64)| width as f64 * unit <= WIDTH && height as f64 * unit <= HEIGHT;
    let Some((size, unit)) = SIZES.into_iter().find(fits) else {
        // TeX's fonts have no box-drawing characters.
        return verbatim(&trees::outline(nodes).replace('│', "|").replace(['├', '└'], "+").replace('─', "-"));
    };
    let mut latex =
        format!("{{\\{size}\\setlength{{\\unitlength}}{{{unit}pt}}\n\\begin{{picture}}({width},{height})\n");
    for node in &drawn.nodes {
        // The layout counts from the top, and LaTeX from the bottom.
        let (x, y) = (node.x, height - node.y);
        latex += &format!("\\put({x},{y}){{\\makebox[0pt]{{{}}}}}\n", code(&node.label));
        if let Some(parent) = node.parent {
            // `\line` has only a few slopes, so an edge is a straight Bézier curve.
            let (from, to) = ((parent.x, height - parent.y - BELOW), (x, y + ABOVE));
            latex += &format!(
                "\\qbezier({},{})({},{})({},{})\n",
                from.0,
                from.1,
                (from.0 + to.0) as f64 / 2.0,
                (from.1 + to.1) as f64 / 2.0,
                to.0,
                to.1
            );
        }
    }
    latex + "\\end{picture}}"
}
