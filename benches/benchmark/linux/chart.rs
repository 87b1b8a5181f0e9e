//! Times on a logarithmic axis, with one line for each instance.

use super::process::Run;

const COLOURS: [&str; 4] = ["#8c959f", "#0969da", "#cf222e", "#bf8700"];
const LEFT: f64 = 190.0;
const DECADE: f64 = 95.0;
const LINE: f64 = 19.0;

pub fn svg(series: [&str; 4], rows: &[(&str, [Option<Run>; 4])]) -> String {
    let x = |seconds: f64| LEFT + DECADE * (seconds.log10() + 3.0).max(0.0);
    let (width, bottom) = (x(1000.0) + 30.0, 50.0 + LINE * rows.len() as f64);
    let text = |x: f64, y: f64, anchor, text: &str| {
        format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\">{text}</text>\n")
    };
    let rule = |x1: f64, y1: f64, x2: f64, y2: f64| {
        format!("<path d=\"M{x1:.0},{y1:.0}L{x2:.0},{y2:.0}\" stroke=\"#e1e4e8\"/>\n")
    };
    let dot = |x: f64, y: f64, colour: &str, is_done: bool| {
        let fill = if is_done { colour } else { "#fff" };
        format!(
            "<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"4\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.5\"/>\n"
        )
    };
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{:.0}\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
        bottom + 25.0
    );
    for (decade, label) in
        ["1 ms", "10 ms", "0.1 s", "1 s", "10 s", "100 s", "1000 s"].into_iter().enumerate()
    {
        let at = LEFT + DECADE * decade as f64;
        svg += &(rule(at, 38.0, at, bottom) + &text(at, bottom + 15.0, "middle", label));
    }
    let legend = series
        .into_iter()
        .zip(COLOURS)
        .map(|(name, colour)| (name, colour, true))
        .chain([("did not finish", "#000", false)]);
    for (index, (name, colour, is_done)) in legend.enumerate() {
        let at = LEFT + DECADE * index as f64;
        svg += &(dot(at, 18.0, colour, is_done) + &text(at + 10.0, 22.0, "start", name));
    }
    for (index, (name, runs)) in rows.iter().enumerate() {
        let y = 50.0 + LINE * index as f64;
        svg += &(rule(LEFT, y, x(1000.0), y)
            + &text(LEFT - 12.0, y + 4.0, "end", &name.replace("-COL", "")));
        for (run, colour) in runs.iter().zip(COLOURS) {
            svg.extend(run.as_ref().map(|run| dot(x(run.seconds), y, colour, run.is_done())));
        }
    }
    svg + "</svg>\n"
}
