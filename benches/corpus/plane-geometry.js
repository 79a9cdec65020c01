// chapter=3
// Points in the plane: gift wrapping, points in a polygon, crossing segments, and k-means clusters.
const px = p => p[0];
const py = p => p[1];

function scatter(n, seed) {
  const points = [];
  let s = seed;
  while (array_length(points) < n) {
    s = s * 40692 % 2147483399;
    points[array_length(points)] = [s % 1000, math_floor(s / 1000) % 1000];
  }
  return points;
}

function cross(o, a, b) {
  return (px(a) - px(o)) * (py(b) - py(o)) - (py(a) - py(o)) * (px(b) - px(o));
}

function dist2(a, b) {
  const dx = a[0] - b[0];
  const dy = a[1] - b[1];
  return dx * dx + dy * dy;
}

function giftWrap(points) {
  const n = array_length(points);
  let first = points[0];
  for (let i = 1; i < n; i = i + 1) {
    if (px(points[i]) * 1000 + py(points[i]) < px(first) * 1000 + py(first)) { first = points[i]; }
  }
  const hull = [];
  let current = first;
  let closed = false;
  while (!closed) {
    hull[array_length(hull)] = current;
    let next = current;
    for (let i = 0; i < n; i = i + 1) {
      const turn = cross(current, next, points[i]);
      if (turn < 0 || turn === 0 && dist2(current, points[i]) > dist2(current, next)) { next = points[i]; }
    }
    current = next;
    closed = dist2(current, first) === 0;
  }
  return hull;
}

function contains(polygon, x, y) {
  let inside = false;
  let j = array_length(polygon) - 1;
  for (let i = 0; i < array_length(polygon); i = i + 1) {
    const a = polygon[i];
    const b = polygon[j];
    if ((a[1] > y) !== (b[1] > y) && x < (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]) + a[0]) {
      inside = !inside;
    }
    j = i;
  }
  return inside;
}

function selfCrossings(path) {
  let count = 0;
  for (let i = 1; i < array_length(path); i = i + 1) {
    for (let j = i + 2; j < array_length(path); j = j + 1) {
      const a = path[i - 1];
      const b = path[i];
      if (math_max(a[0], b[0]) < math_min(path[j - 1][0], path[j][0])) { continue; }
      if (cross(a, b, path[j - 1]) * cross(a, b, path[j]) < 0
          && cross(path[j - 1], path[j], a) * cross(path[j - 1], path[j], b) < 0) {
        count = count + 1;
      }
    }
  }
  return count;
}

function kMeans(points, k) {
  const centres = scatter(k, 987654);
  for (let round = 0; round < 8; round = round + 1) {
    const sums = [];
    for (let c = 0; c < k; c = c + 1) { sums[c] = [0, 0, 0]; }
    for (let i = 0; i < array_length(points); i = i + 1) {
      let nearest = 0;
      let least = Infinity;
      for (let c = 0; c < k; c = c + 1) {
        const d = dist2(points[i], centres[c]);
        if (d < least) {
          least = d;
          nearest = c;
        }
      }
      const s = sums[nearest];
      s[0] = s[0] + points[i][0];
      s[1] = s[1] + points[i][1];
      s[2] = s[2] + 1;
    }
    for (let c = 0; c < k; c = c + 1) {
      if (sums[c][2] > 0) { centres[c] = [sums[c][0] / sums[c][2], sums[c][1] / sums[c][2]]; }
    }
  }
  return math_floor(px(centres[0]) + py(centres[k - 1]));
}

const fence = giftWrap(scatter(40, 555555));
let total = array_length(giftWrap(scatter(8900, 123456)));
for (let i = 0; i < 14000; i = i + 1) {
  if (contains(fence, i * 37 % 1000, i * 91 % 997)) { total = total + 1; }
}
total + selfCrossings(scatter(290, 424242)) + kMeans(scatter(2800, 777777), 6);
