// chapter=3
// A grey picture is convolved, median-filtered, equalised, dithered and given a distance transform.
const width = 48;
const height = 36;

function clamp(v, lo, hi) {
    return v < lo ? lo : v > hi ? hi : v;
}

function make_image(shade) {
    const image = [];
    for (let y = 0; y < height; y = y + 1) {
        const line = [];
        for (let x = 0; x < width; x = x + 1) { line[x] = shade(x, y); }
        image[y] = line;
    }
    return image;
}

function convolve(src, kernel, divisor) {
    return make_image((x, y) => {
        let acc = 0;
        for (let ky = 0; ky < 3; ky = ky + 1) {
            const line = src[clamp(y + ky - 1, 0, height - 1)];
            for (let kx = 0; kx < 3; kx = kx + 1) {
                acc = acc + kernel[ky * 3 + kx] * line[clamp(x + kx - 1, 0, width - 1)];
            }
        }
        return clamp(math_round(acc / divisor), 0, 255);
    });
}

function median(src) {
    const window = [];
    return make_image((x, y) => {
        let n = 0;
        for (let j = math_max(y - 1, 0); j <= math_min(y + 1, height - 1); j = j + 1) {
            for (let i = math_max(x - 1, 0); i <= math_min(x + 1, width - 1); i = i + 1) {
                let k = n;
                while (k > 0 && window[k - 1] > src[j][i]) {
                    window[k] = window[k - 1];
                    k = k - 1;
                }
                window[k] = src[j][i];
                n = n + 1;
            }
        }
        return window[math_floor(n / 2)];
    });
}

function equalise(src) {
    const bins = [];
    for (let v = 0; v < 256; v = v + 1) { bins[v] = 0; }
    for (let y = 0; y < height; y = y + 1) {
        for (let x = 0; x < width; x = x + 1) { bins[src[y][x]] = bins[src[y][x]] + 1; }
    }
    for (let v = 1; v < 256; v = v + 1) { bins[v] = bins[v - 1] + bins[v]; }
    return make_image((x, y) => math_floor(bins[src[y][x]] * 255 / (width * height)));
}

// Floyd-Steinberg, in place.
function dither(img) {
    for (let y = 0; y < height - 1; y = y + 1) {
        for (let x = 1; x < width - 1; x = x + 1) {
            const ink = img[y][x] < 128 ? 0 : 255;
            const err = (img[y][x] - ink) / 16;
            img[y][x] = ink;
            img[y][x + 1] = img[y][x + 1] + 7 * err;
            img[y + 1][x - 1] = img[y + 1][x - 1] + 3 * err;
            img[y + 1][x] = img[y + 1][x] + 5 * err;
            img[y + 1][x + 1] = img[y + 1][x + 1] + err;
        }
    }
    return img;
}

function total_distance(src, threshold) {
    const d = make_image((x, y) => src[y][x] > threshold ? 0 : 99);
    let total = 0;
    for (let y = 1; y < height; y = y + 1) {
        for (let x = 1; x < width; x = x + 1) { d[y][x] = math_min(d[y][x], d[y - 1][x] + 1, d[y][x - 1] + 1); }
    }
    for (let y = height - 2; y >= 0; y = y - 1) {
        for (let x = width - 2; x >= 0; x = x - 1) {
            d[y][x] = math_min(d[y][x], 1 + math_min(d[y + 1][x], d[y][x + 1]));
            total = total + d[y][x];
        }
    }
    return total;
}

const BLUR = [1, 2, 1, 2, 4, 2, 1, 2, 1];
const SHARPEN = [0, -4, 0, -4, 32, -4, 0, -4, 0];
let photo = make_image((x, y) => (x * x + 3 * y * y + x * y % 31) % 256);
let sum = 0;
for (let i = 0; i < 9; i = i + 1) { photo = convolve(photo, i % 2 === 0 ? BLUR : SHARPEN, 16); }
for (let i = 0; i < 4; i = i + 1) { photo = median(photo); }
for (let i = 0; i < 12; i = i + 1) { sum = sum + dither(equalise(photo))[i % height][20]; }
for (let i = 0; i < 14; i = i + 1) { sum = sum + total_distance(photo, 100 + i); }
math_round(sum);
