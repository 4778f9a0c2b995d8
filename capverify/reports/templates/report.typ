// Lays out the blocks in report.json. Their strings are placed as text and never evaluated.
#let blocks = json("report.json")
#let tones = (
  "settled": (rgb("#0072b2"), rgb("#e8f2f9")),
  "open": (rgb("#e69f00"), rgb("#fdf5e1")),
  "false": (rgb("#d55e00"), rgb("#fbe9de")),
)

#set document(title: blocks.first().text, date: none)
#set page(paper: "a4", margin: (x: 18mm, y: 20mm), numbering: "1 / 1")
#set text(font: "DejaVu Sans", size: 9pt, ligatures: false)
#set par(leading: 0.7em)
#show heading: set block(above: 1.7em, below: 0.9em)
#show heading.where(level: 1): set text(size: 17pt)
#show heading.where(level: 2): set text(size: 12.5pt)
#show heading.where(level: 3): set text(size: 10.5pt)

// A word too long for its column may break anywhere.
#let long-word = regex("[^\s/-]{18,}")
#let wrapped(string) = if string.contains(long-word) {
  show long-word: word => word.text.clusters().map(box).join()
  string
} else { string }

#let banner(it) = {
  let (edge, fill) = tones.at(it.tone)
  block(width: 100%, inset: 11pt, fill: fill, stroke: (left: 4pt + edge), breakable: false, {
    text(size: 10.5pt, weight: "bold", it.text)
    if it.figures.len() > 0 {
      grid(
        columns: it.figures.len(), column-gutter: 32pt, row-gutter: 6pt,
        ..it.figures.map(pair => text(size: 8pt, pair.first())),
        ..it.figures.map(pair => text(size: 16pt, weight: "bold", pair.last())),
      )
    }
  })
}

#let data-table(it) = {
  set text(size: 7.5pt)
  let cells((marked, row)) = row.enumerate().map(((i, string)) => {
    if marked and (i == 0 or it.right.at(i)) { strong(wrapped(string)) } else { wrapped(string) }
  })
  table(
    columns: if it.widths == none { it.header.len() } else { it.widths.map(w => (w + 2) * 1fr) },
    align: it.right.map(flush => if flush { right } else { left }),
    inset: (x: 4.5pt, y: 3.5pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.8pt } else { 0.3pt + luma(200) }),
    table.header(..it.header.map(strong)),
    ..it.rows.map(cells).flatten(),
  )
}

#for (it, next) in blocks.zip(blocks.slice(1) + ((kind: none),)) {
  if it.kind == "Heading" {
    heading(level: it.level, it.text)
  } else if it.kind == "Banner" {
    banner(it)
  } else if it.kind == "Paragraph" {
    block(sticky: next.kind in ("Formula", "Code", "Picture"), par(it.text))
  } else if it.kind == "Formula" {
    align(center, text(size: 12pt, it.text))
  } else if it.kind == "Code" {
    block(width: 100%, inset: 6pt, fill: rgb("#f1f3f5"), raw(it.text))
  } else if it.kind == "Table" {
    if it.abreast > 1 { columns(it.abreast, gutter: 10pt, data-table(it)) } else { data-table(it) }
  } else if it.kind == "Picture" {
    block(breakable: false, align(center, {
      image(it.file, width: 100%, alt: it.caption)
      text(size: 8pt, fill: luma(80), it.caption)
    }))
  }
}
