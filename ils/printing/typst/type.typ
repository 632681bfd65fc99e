// Fonts, inks, and the setting of library data and barcodes.

#let fonts = (
  "Noto Sans", "Noto Sans Arabic", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Tamil", "Noto Sans Thai",
  "Libertinus Serif", "DejaVu Sans Mono",
)
#let ink = rgb("#1f3a5f")
#let quiet = luma(85)
#let hairline = 0.3pt + luma(175)

#let starts-right-to-left = regex("^\P{L}*[\p{Arabic}\p{Hebrew}]")
#let unbroken = regex("[\x21-\x7e]{24}")

// A long address or number may break anywhere rather than run off the paper.
#let breakable(given) = given.replace(unbroken, run => run.text.clusters().join("\u{200b}"))

// A text that reads from the right is isolated, so that it does not reorder what stands beside it.
#let words(given) = {
  let given = breakable(if given == none { "" } else { str(given) })
  if given.contains(starts-right-to-left) {
    given.split("\n").map(line => "\u{2067}" + line + "\u{2069}").join("\n")
  } else { given }
}

#let bold(given) = text(weight: "bold", words(given))

// Code 128 within `width`, which includes the ten blank modules that a scanner needs on each side.
#let bars(code, widths, width, height) = {
  let modules = widths.sum(default: 0) + 20
  let module = calc.min(width / modules, 0.38mm)
  let symbol = box(width: module * modules, height: height, {
    let at = 10
    for (position, run) in widths.enumerate() {
      if calc.even(position) { place(top + left, dx: at * module, rect(width: run * module, height: height, fill: black)) }
      at += run
    }
  })
  let clear = text(size: 7.5pt, tracking: 0.06em, weight: "regular", fill: black, words(code))
  box(grid(align: center, row-gutter: 0.9mm, ..if widths != () { (symbol,) }, clear))
}
