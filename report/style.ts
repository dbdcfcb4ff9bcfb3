/** The look of a report. */
export const INK = "#1f2933";
export const MUTED = "#8a94a0";
export const BLUE = "#2f6fde";
export const RED = "#e0435c";

/** For sets and classes. No figure has more series than this has colours. */
export const SERIES = [BLUE, "#ee8a1d", "#2a9d6f", RED, "#8a5cd6", "#8c6239", "#22a8c4", "#d96bb8"];

/** The widths at which drawings are made. The page scales them. */
export const CARD_WIDTH = 360;
export const WIDE_WIDTH = 740;

export const FONT = "system-ui, sans-serif";

export const STYLE = `
body { font: 15px/1.5 ${FONT}; color: ${INK}; background: #f6f7f9; margin: 0 }
main { max-width: 1180px; margin: auto; padding: 16px 24px 48px }
h1 { font-size: 28px; margin: 16px 0 0 }
h2 { font-size: 20px; margin: 32px 0 0 }
h1, p, figcaption, summary, th { overflow-wrap: anywhere }
p { color: #52606d; margin: 4px 0 12px }
.grid { display: grid; gap: 12px;
  grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr)) }
figure, table { background: #fff; border: 1px solid #e1e5ea; border-radius: 8px }
figure { margin: 0; padding: 10px; break-inside: avoid; overflow-x: auto }
figcaption, summary { font-weight: 600; font-size: 14px; margin-bottom: 4px }
svg { display: block; width: 100%; height: auto }
.wide { grid-column: 1 / -1 }
.wide svg { min-width: 640px }
@media (min-width: 740px) { .grid > .wide { grid-column: span 2 } }
table { border-spacing: 0; margin-bottom: 12px; padding: 6px; font-variant-numeric: tabular-nums }
th, td { padding: 3px 14px; text-align: right }
th:first-child { text-align: left }
thead th { color: #52606d; font-weight: 400 }
details { margin-bottom: 12px }
summary { cursor: pointer; font-size: 16px }
`;
