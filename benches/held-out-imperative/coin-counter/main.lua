local photographs = 7 -- size

local WIDTH, HEIGHT = 160, 120
local floor, sqrt = math.floor, math.sqrt

local GAUSSIAN = { { 1, 2, 1 }, { 2, 4, 2 }, { 1, 2, 1 } }
local SOBEL_X = { { -1, 0, 1 }, { -2, 0, 2 }, { -1, 0, 1 } }
local SOBEL_Y = { { -1, -2, -1 }, { 0, 0, 0 }, { 1, 2, 1 } }
local STEPS = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } }

local seed = 1826
local function random(bound)
  seed = seed * 48271 % 2147483647
  return seed % bound
end

local function make_image(pixel)
  local image = {}
  for y = 1, HEIGHT do
    local row = {}
    for x = 1, WIDTH do row[x] = pixel(x, y) end
    image[y] = row
  end
  return image
end

local function clamp(value, low, high)
  if value < low then return low elseif value > high then return high end
  return value
end

local function pixel_at(image, x, y) return image[clamp(y, 1, HEIGHT)][clamp(x, 1, WIDTH)] end

local function take_photograph()
  local image = make_image(function() return { 20 + random(40), 40 + random(40), 30 + random(40) } end)
  for _ = 1, 14 do
    local radius = 5 + random(7)
    local cx = 1 + radius + random(WIDTH - 2 * radius)
    local cy = 1 + radius + random(HEIGHT - 2 * radius)
    for y = cy - radius, cy + radius do
      for x = cx - radius, cx + radius do
        if (x - cx) * (x - cx) + (y - cy) * (y - cy) <= radius * radius then
          image[y][x] = { 200 + random(50), 160 + random(50), 60 + random(50) }
        end
      end
    end
  end
  for _ = 1, 400 do
    local y = 1 + random(HEIGHT)
    image[y][1 + random(WIDTH)] = { 255, 255, 255 }
  end
  return image
end

local function to_grey(image)
  return make_image(function(x, y)
    local colour = image[y][x]
    return floor((299 * colour[1] + 587 * colour[2] + 114 * colour[3]) / 1000)
  end)
end

local function median_filter(image)
  local sorted = {}
  return make_image(function(x, y)
    local count = 0
    for dy = -1, 1 do
      for dx = -1, 1 do
        local value = pixel_at(image, x + dx, y + dy)
        count = count + 1
        local i = count
        while i > 1 and sorted[i - 1] > value do
          sorted[i] = sorted[i - 1]
          i = i - 1
        end
        sorted[i] = value
      end
    end
    return sorted[5]
  end)
end

local function convolve(image, kernel, x, y)
  local sum = 0
  for j = 1, 3 do
    for i = 1, 3 do sum = sum + kernel[j][i] * pixel_at(image, x + i - 2, y + j - 2) end
  end
  return sum
end

local function blur(image)
  return make_image(function(x, y) return floor(convolve(image, GAUSSIAN, x, y) / 16) end)
end

local function count_edge_pixels(image)
  local count = 0
  for y = 1, HEIGHT do
    for x = 1, WIDTH do
      local gx, gy = convolve(image, SOBEL_X, x, y), convolve(image, SOBEL_Y, x, y)
      if sqrt(gx * gx + gy * gy) > 200 then count = count + 1 end
    end
  end
  return count
end

local function otsu_threshold(image)
  local histogram, total = {}, 0
  for level = 0, 255 do histogram[level] = 0 end
  for y = 1, HEIGHT do
    for x = 1, WIDTH do
      histogram[image[y][x]] = histogram[image[y][x]] + 1
      total = total + image[y][x]
    end
  end
  local dark, dark_total, best, threshold = 0, 0, 0, 0
  for level = 0, 255 do
    dark = dark + histogram[level]
    dark_total = dark_total + level * histogram[level]
    local light = WIDTH * HEIGHT - dark
    if dark > 0 and light > 0 then
      local gap = dark_total / dark - (total - dark_total) / light
      local variance = dark * light * gap * gap
      if variance > best then best, threshold = variance, level end
    end
  end
  return threshold
end

local function erode(mask)
  return make_image(function(x, y)
    return mask[y][x] and pixel_at(mask, x - 1, y) and pixel_at(mask, x + 1, y)
      and pixel_at(mask, x, y - 1) and pixel_at(mask, x, y + 1)
  end)
end

local function flood(mask, start_x, start_y)
  local stack, top, area = { { start_x, start_y } }, 1, 0
  mask[start_y][start_x] = false
  while top > 0 do
    local point = stack[top]
    top = top - 1
    area = area + 1
    for d = 1, 4 do
      local x, y = point[1] + STEPS[d][1], point[2] + STEPS[d][2]
      if x >= 1 and x <= WIDTH and y >= 1 and y <= HEIGHT and mask[y][x] then
        mask[y][x] = false
        top = top + 1
        stack[top] = { x, y }
      end
    end
  end
  return area
end

local coins, covered, edges = 0, 0, 0
for _ = 1, photographs do
  local smooth = blur(median_filter(to_grey(take_photograph())))
  local threshold = otsu_threshold(smooth)
  local mask = erode(make_image(function(x, y) return smooth[y][x] > threshold end))
  for y = 1, HEIGHT do
    for x = 1, WIDTH do
      if mask[y][x] then
        coins = coins + 1
        covered = covered + flood(mask, x, y)
      end
    end
  end
  edges = edges + count_edge_pixels(smooth)
end
print(string.format("area: %d\nedge pixels: %d\n%d", covered, edges, coins))
