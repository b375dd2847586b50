//! Times Seam Text on prose and on hostile input, each at three sizes. The cost of a byte should not grow with the
//! size. Run it with `cargo bench --bench text`.

use std::hint::black_box;
use std::time::Instant;

const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];
const RUNS: usize = 5;

/// A text is the first part many times, and then the second as often.
const SHAPES: [(&str, &str, &str); 15] = [
    ("prose", "+Title\nSome *plain* words, and then [a link=>/there] for <b>more</b> of them.\n\n=one\n=two\n\n", ""),
    ("unclosed markers", "*a_b~c^", ""),
    ("nested markers", "*a_", "_b*"),
    ("unclosed monospace", "|a\n\n", ""),
    ("unclosed links", "[a=>", ""),
    ("escapes in a link", "[\\[\\[", ""),
    ("unclosed macros", "[<=a[b=c]", ""),
    ("unclosed tags", "<b>", ""),
    ("wrong end tags", "<b>", "</i>"),
    ("nested elements", "<div>", "</div>"),
    ("nested tables", "<table>a", "</table>"),
    ("unclosed values", "<a title=\"", ""),
    ("misplaced elements", "=<li>\n", "</li>"),
    ("unclosed quotes", "\"a\n\n<td>", "</td> b"),
    ("backslashes", "\\a", ""),
];

fn main() {
    println!("{:<20}{:>10}{:>10}{:>10}", "ns per byte", "10 kB", "100 kB", "1 MB");
    for (name, first, second) in SHAPES {
        let costs = SIZES.map(|size| {
            let times = size / (first.len() + second.len());
            let text = first.repeat(times) + &second.repeat(times);
            let run = |_| {
                let start = Instant::now();
                black_box(seam::text::to_html(black_box(&text)));
                start.elapsed().as_secs_f64() * 1e9 / text.len() as f64
            };
            (0..RUNS).map(run).fold(f64::MAX, f64::min)
        });
        println!("{name:<20}{:>10.0}{:>10.0}{:>10.0}", costs[0], costs[1], costs[2]);
    }
}
