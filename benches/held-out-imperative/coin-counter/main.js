// chapter=3
// Counts the coins in noisy colour photographs: conversion to grey, a median filter, a Gaussian blur, Otsu's
// threshold, erosion, flood fill, and Sobel's operator for the edges. An image is an array of rows.
const photographs = 7; // size

const WIDTH = 160;
const HEIGHT = 120;

const GAUSSIAN = [[1, 2, 1], [2, 4, 2], [1, 2, 1]];
const SOBEL_X = [[-1, 0, 1], [-2, 0, 2], [-1, 0, 1]];
const SOBEL_Y = [[-1, -2, -1], [0, 0, 0], [1, 2, 1]];
const STEPS = [[1, 0], [-1, 0], [0, 1], [0, -1]];

let seed = 1826;
function random(bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

function make_image(pixel) {
    const image = [];
    for (let y = 0; y < HEIGHT; y = y + 1) {
        const row = [];
        for (let x = 0; x < WIDTH; x = x + 1) {
            row[x] = pixel(x, y);
        }
        image[y] = row;
    }
    return image;
}

function clamp(value, low, high) {
    return value < low ? low : value > high ? high : value;
}

// Beyond its border, an image repeats its outermost pixels.
function pixel_at(image, x, y) {
    return image[clamp(y, 0, HEIGHT - 1)][clamp(x, 0, WIDTH - 1)];
}

// A pixel of a photograph is [red, green, blue].
function take_photograph() {
    const image = make_image((x, y) => [20 + random(40), 40 + random(40), 30 + random(40)]);
    for (let coin = 0; coin < 14; coin = coin + 1) {
        const radius = 5 + random(7);
        const cx = radius + random(WIDTH - 2 * radius);
        const cy = radius + random(HEIGHT - 2 * radius);
        for (let y = cy - radius; y <= cy + radius; y = y + 1) {
            for (let x = cx - radius; x <= cx + radius; x = x + 1) {
                if ((x - cx) * (x - cx) + (y - cy) * (y - cy) <= radius * radius) {
                    image[y][x] = [200 + random(50), 160 + random(50), 60 + random(50)];
                }
            }
        }
    }
    for (let speck = 0; speck < 400; speck = speck + 1) {
        const y = random(HEIGHT);
        image[y][random(WIDTH)] = [255, 255, 255];
    }
    return image;
}

function to_grey(image) {
    return make_image((x, y) => {
        const colour = image[y][x];
        return math_floor((299 * colour[0] + 587 * colour[1] + 114 * colour[2]) / 1000);
    });
}

function median_filter(image) {
    const sorted = [];
    return make_image((x, y) => {
        let count = 0;
        for (let dy = -1; dy <= 1; dy = dy + 1) {
            for (let dx = -1; dx <= 1; dx = dx + 1) {
                const value = pixel_at(image, x + dx, y + dy);
                let i = count;
                while (i > 0 && sorted[i - 1] > value) {
                    sorted[i] = sorted[i - 1];
                    i = i - 1;
                }
                sorted[i] = value;
                count = count + 1;
            }
        }
        return sorted[4];
    });
}

function convolve(image, kernel, x, y) {
    let sum = 0;
    for (let j = 0; j < 3; j = j + 1) {
        for (let i = 0; i < 3; i = i + 1) {
            sum = sum + kernel[j][i] * pixel_at(image, x + i - 1, y + j - 1);
        }
    }
    return sum;
}

function blur(image) {
    return make_image((x, y) => math_floor(convolve(image, GAUSSIAN, x, y) / 16));
}

function count_edge_pixels(image) {
    let count = 0;
    for (let y = 0; y < HEIGHT; y = y + 1) {
        for (let x = 0; x < WIDTH; x = x + 1) {
            const gx = convolve(image, SOBEL_X, x, y);
            const gy = convolve(image, SOBEL_Y, x, y);
            if (math_sqrt(gx * gx + gy * gy) > 200) {
                count = count + 1;
            }
        }
    }
    return count;
}

// The grey level that best divides the pixels into dark and light.
function otsu_threshold(image) {
    const histogram = [];
    for (let level = 0; level < 256; level = level + 1) {
        histogram[level] = 0;
    }
    let total = 0;
    for (let y = 0; y < HEIGHT; y = y + 1) {
        for (let x = 0; x < WIDTH; x = x + 1) {
            histogram[image[y][x]] = histogram[image[y][x]] + 1;
            total = total + image[y][x];
        }
    }
    let dark = 0;
    let dark_total = 0;
    let best = 0;
    let threshold = 0;
    for (let level = 0; level < 256; level = level + 1) {
        dark = dark + histogram[level];
        dark_total = dark_total + level * histogram[level];
        const light = WIDTH * HEIGHT - dark;
        if (dark > 0 && light > 0) {
            const gap = dark_total / dark - (total - dark_total) / light;
            const variance = dark * light * gap * gap;
            if (variance > best) {
                best = variance;
                threshold = level;
            }
        }
    }
    return threshold;
}

function erode(mask) {
    return make_image((x, y) => mask[y][x] && pixel_at(mask, x - 1, y) && pixel_at(mask, x + 1, y)
                                           && pixel_at(mask, x, y - 1) && pixel_at(mask, x, y + 1));
}

// Clears the region around a pixel, and returns its area.
function flood(mask, start_x, start_y) {
    const stack = [[start_x, start_y]];
    let top = 1;
    let area = 0;
    mask[start_y][start_x] = false;
    while (top > 0) {
        top = top - 1;
        const point = stack[top];
        area = area + 1;
        for (let d = 0; d < 4; d = d + 1) {
            const x = point[0] + STEPS[d][0];
            const y = point[1] + STEPS[d][1];
            if (x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT && mask[y][x]) {
                mask[y][x] = false;
                stack[top] = [x, y];
                top = top + 1;
            }
        }
    }
    return area;
}

let coins = 0;
let covered = 0;
let edges = 0;

for (let p = 0; p < photographs; p = p + 1) {
    const smooth = blur(median_filter(to_grey(take_photograph())));
    const threshold = otsu_threshold(smooth);
    const mask = erode(make_image((x, y) => smooth[y][x] > threshold));
    for (let y = 0; y < HEIGHT; y = y + 1) {
        for (let x = 0; x < WIDTH; x = x + 1) {
            if (mask[y][x]) {
                coins = coins + 1;
                covered = covered + flood(mask, x, y);
            }
        }
    }
    edges = edges + count_edge_pixels(smooth);
}

display(covered, "area:");
display(edges, "edge pixels:");
coins;
