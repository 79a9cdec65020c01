// Marches rays through a scene of distance functions and adds up the brightness of the picture.
function sphere(cx, cy, cz, radius) {
    return (x, y, z) => {
        const dx = x - cx;
        const dy = y - cy;
        const dz = z - cz;
        return math_sqrt(dx * dx + dy * dy + dz * dz) - radius;
    };
}
function ground(level) {
    return (x, y, z) => y - level;
}
function union(f, g) {
    return (x, y, z) => math_min(f(x, y, z), g(x, y, z));
}
function clamp(x, low, high) {
    return x < low ? low : x > high ? high : x;
}

const scene = union(ground(-1), union(sphere(0, 0, 4, 1), sphere(1.5, -0.5, 3, 0.5)));
const width = 90;

function shade(u, v) {
    const scale = 1 / math_sqrt(u * u + v * v + 1);
    function march(t) {
        const x = u * scale * t;
        const y = v * scale * t;
        const z = scale * t;
        const d = scene(x, y, z);
        return t > 20 ? 0.1 : d > 0.01 ? march(t + d) : clamp((scene(x, y + 0.01, z) - d) * 100, 0, 1);
    }
    return march(0);
}

function sum_over(f, i) {
    return i === width ? 0 : f(i / width - 0.5) + sum_over(f, i + 1);
}

math_round(sum_over(v => sum_over(u => shade(u, v), 0), 0));
