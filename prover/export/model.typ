// Draws the countermodel of `sys.inputs.picture`. All text arrives as JSON strings, so none of it is ever markup.
#let model = json(bytes(sys.inputs.picture))
#set page(width: auto, height: auto, margin: 10pt, fill: white)
#set text(font: ("New Computer Modern", "New Computer Modern Math"), size: 11pt)
#set smartquote(enabled: false)
#set par(spacing: 8pt)

#let prose(line) = block(width: 14cm, line)
#let points(path) = path.map(((x, y)) => (x * 1pt, y * 1pt))

#prose(model.heading)
#if model.frame != none {
  let (width, height, boxes, arrows) = model.frame
  block(width: width * 1pt, height: height * 1pt, {
    for (shaft, head) in arrows {
      let (first, ..rest) = points(shaft)
      place(curve(stroke: 0.6pt, curve.move(first), ..rest.map(point => curve.line(point))))
      place(polygon(fill: black, ..points(head)))
    }
    for (number, (x, y, across, high, lines)) in boxes.enumerate() {
      place(dx: (x - across / 2) * 1pt, dy: (y - high / 2) * 1pt, rect(
        width: across * 1pt, height: high * 1pt, radius: 6pt, inset: 0pt, fill: white,
        stroke: if number == 0 { 1.4pt } else { 0.6pt },
        align(center + horizon, stack(spacing: 6.5pt, ..lines)),
      ))
    }
  })
}
#model.facts.map(prose).join()
#for rows in model.tables { table(columns: rows.at(0).len(), stroke: 0.4pt, align: center, ..rows.flatten()) }
#model.failure.map(prose).join()
