// The Bokeh callback of views/sandbox/plane.py: stretches and turns round draws into the cloud.

/** @typedef {{data: Record<string, any>}} DataSource */

/**
 * @param {DataSource} shape  The variance along each axis, the turn in degrees, and α.
 * @param {[DataSource, DataSource][]} pairs  Round points, and where they go once stretched.
 * @param {DataSource} circle
 */
export function stretch({ data: shape }, pairs, circle) {
  const [first, second, radius] = [shape.first, shape.second, shape.alpha].map(([each]) => Math.sqrt(each));
  const angle = (shape.turn[0] * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const [{ data }, shown] of pairs) {
    const x = Float32Array.from(data.x, (along, i) => first * along * cos - second * data.y[i] * sin);
    const y = Float32Array.from(data.x, (along, i) => first * along * sin + second * data.y[i] * cos);
    shown.data = { ...data, x, y };
  }
  circle.data = { radius: radius ? [radius] : [] };
}
