/** The page's plots. */
import { figure, html, type Markup } from './markup.ts';

const [width, height, left, bottom, top] = [480, 170, 58, 24, 10];

function describeTime(seconds: number): string {
  return seconds >= 600 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds)} s`;
}

/** The next round number whose half is round too. */
function ceiling(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 2)));
  return power * ([2, 4, 6, 10].find((factor) => factor * power >= value) ?? 10);
}

/** `ticks` stand at the start, the middle and the end of the horizontal axis. `draw` gets the place of a share of that axis, and of a value. */
function plot(
  { title, label, ticks, highest }: { title: string; label: string; ticks: string[]; highest: number },
  draw: (x: (share: number) => number, y: (value: number) => number) => Markup,
): Markup {
  const most = ceiling(highest);
  const x = (share: number): number => Math.round(left + (width - left - 8) * share);
  const y = (value: number): number => Math.round(top + (height - bottom - top) * (1 - value / most));
  return html`<figure><figcaption>${title}</figcaption>
<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}: ${label}">
${[0, most / 2, most].map((value) => html`<path class="rule" d="M${left} ${y(value)}H${x(1)}"/><text x="${left - 6}" y="${y(value) + 4}" text-anchor="end">${figure(value)}</text>`)}
${['start', 'middle', 'end'].map((anchor, index) => html`<text x="${x(index / 2)}" y="${height - 6}" text-anchor="${anchor}">${ticks[index]}</text>`)}
${draw(x, y)}</svg></figure>`;
}

/** Each value holds from its moment until the next. */
export function stepChart(title: string, points: [seconds: number, value: number][], end: number): Markup {
  const label = `${figure(points.at(-1)?.[1] ?? 0)} at the end, after ${describeTime(end)}`;
  const highest = Math.max(...points.map(([, value]) => value));
  return plot({ title, label, ticks: [0, end / 2, end].map(describeTime), highest }, (x, y) => {
    const steps = points.map(([seconds, value], index) => {
      const place = x(seconds / Math.max(end, 0.1));
      return index === 0 ? `M${place} ${y(value)}` : `H${place}V${y(value)}`;
    });
    return html`<path class="line" d="${steps.join('')}H${x(1)}"/>`;
  });
}

/** One point for each label that has a value. */
export function trendChart(title: string, labels: string[], values: (number | undefined)[]): Markup {
  const points = values.flatMap((value, index) =>
    value === undefined ? [] : [{ value, share: index / (values.length - 1) }],
  );
  const label = `from ${figure(points[0]?.value ?? 0)} to ${figure(points.at(-1)?.value ?? 0)}`;
  const highest = Math.max(...points.map(({ value }) => value));
  return plot(
    { title, label, ticks: [labels[0] ?? '', '', labels.at(-1) ?? ''], highest },
    (x, y) =>
      html`<path class="line" d="M${points.map(({ share, value }) => `${x(share)} ${y(value)}`).join('L')}"/>${points.map(
        ({ share, value }) => html`<circle cx="${x(share)}" cy="${y(value)}" r="3"/>`,
      )}`,
  );
}

/** A table with bars, which a screen reader reads as a table. */
export function barChart(title: string, values: Record<string, number>): Markup {
  const most = Math.max(1, ...Object.values(values));
  return html`<figure><figcaption>${title}</figcaption><table class="bars">${Object.entries(values).map(
    ([name, value]) =>
      html`<tr><th scope="row">${name}</th><td><meter aria-hidden="true" max="${most}" value="${value}"></meter></td><td>${figure(value)}</td></tr>`,
  )}</table></figure>`;
}
