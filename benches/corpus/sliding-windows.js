// chapter=3
// Interview classics on one array: two pointers, prefix sums, and monotonic stacks and queues.
const n = 2000;
const nums = [];
for (let i = 0; i < n; i = i + 1) {
  nums[i] = (i * i * 31 + i * 17) % 1009 % 100;
}

function trappedWater(height) {
  let l = 0;
  let r = array_length(height) - 1;
  let wall = 0;
  let water = 0;
  while (l < r) {
    const lower = math_min(height[l], height[r]);
    wall = math_max(wall, lower);
    water = water + wall - lower;
    if (height[l] < height[r]) { l = l + 1; } else { r = r - 1; }
  }
  return water;
}

function shortestWithSum(target) {
  let best = n;
  let start = 0;
  let sum = 0;
  for (let end = 0; end < n; end = end + 1) {
    sum = sum + nums[end];
    while (sum - nums[start] >= target) {
      sum = sum - nums[start];
      start = start + 1;
    }
    if (sum >= target && end - start + 1 < best) { best = end - start + 1; }
  }
  return best;
}

function windowMaxima(k) {
  const deque = [];
  let first = 0;
  let last = -1;
  let total = 0;
  for (let i = 0; i < n; i = i + 1) {
    while (last >= first && nums[deque[last]] <= nums[i]) { last = last - 1; }
    last = last + 1;
    deque[last] = i;
    if (deque[first] <= i - k) { first = first + 1; }
    if (i >= k - 1) { total = total + nums[deque[first]]; }
  }
  return total;
}

function largestRectangle(extra) {
  const stack = [];
  let sp = 0;
  let area = 0;
  for (let i = 0; i <= n; i = i + 1) {
    const h = i === n ? -1 : nums[i];
    while (sp > 0 && nums[stack[sp - 1]] > h) {
      sp = sp - 1;
      const width = sp === 0 ? i : i - stack[sp - 1] - 1;
      area = math_max(area, width * (nums[stack[sp]] + extra));
    }
    stack[sp] = i;
    sp = sp + 1;
  }
  return area;
}

// Reads the array as 40 rows of 50, and finds the heaviest square of side k.
function bestSquare(k) {
  const P = [];
  for (let r = 0; r <= 40; r = r + 1) {
    P[r] = [];
    for (let c = 0; c <= 50; c = c + 1) {
      P[r][c] = r === 0 || c === 0 ? 0
        : nums[(r - 1) * 50 + c - 1] + P[r - 1][c] + P[r][c - 1] - P[r - 1][c - 1];
    }
  }
  let best = 0;
  for (let r = k; r <= 40; r = r + 1) {
    for (let c = k; c <= 50; c = c + 1) {
      const inside = P[r][c] - P[r - k][c] - P[r][c - k] + P[r - k][c - k];
      if (inside > best) { best = inside; }
    }
  }
  return best;
}

let out = 0;
for (let t = 0; t < 36; t = t + 1) { out = out + trappedWater(nums) + shortestWithSum(300 + 40 * t); }
for (let t = 0; t < 40; t = t + 1) { out = out + windowMaxima(t + 2); }
for (let t = 0; t < 40; t = t + 1) { out = out + largestRectangle(t); }
for (let t = 0; t < 16; t = t + 1) { out = out + bestSquare(t % 12 + 1); }
out;
