local n = 200 -- size

local sqrt = math.sqrt
local dt = 0.01

local function half_interval(f, low, high)
  while true do
    local middle = (low + high) / 2.0
    if high - low < 0.000001 then return middle end
    if f(middle) > 0.0 then high = middle else low = middle end
  end
end

local function gravity(x, y)
  local squared = x * x + y * y
  return -1.0 / (squared * sqrt(squared))
end

local function aphelion(speed)
  local x, y, vx, vy = 1.0, 0.0, 0.0, speed
  while y >= 0.0 do
    local mid_x = x + vx * dt / 2.0
    local mid_y = y + vy * dt / 2.0
    local pull = gravity(mid_x, mid_y) * dt
    vx = vx + pull * mid_x
    vy = vy + pull * mid_y
    x = mid_x + vx * dt / 2.0
    y = mid_y + vy * dt / 2.0
  end
  return sqrt(x * x + y * y)
end

local function runge_kutta(force, x, v, steps)
  for _ = 1, steps do
    local a1 = force(x, v)
    local v2 = v + a1 * dt / 2.0
    local a2 = force(x + v * dt / 2.0, v2)
    local v3 = v + a2 * dt / 2.0
    local a3 = force(x + v2 * dt / 2.0, v3)
    local v4 = v + a3 * dt
    local a4 = force(x + v3 * dt, v4)
    x = x + (v + 2.0 * v2 + 2.0 * v3 + v4) * dt / 6.0
    v = v + (a1 + 2.0 * a2 + 2.0 * a3 + a4) * dt / 6.0
  end
  return x
end

local function van_der_pol(damping)
  return function(x, v) return damping * (1.0 - x * x) * v - x end
end

local total = 0.0
for i = 1, n do
  local target = 1.5 + i / n
  local speed = half_interval(function(s) return aphelion(s) - target end, 1.0, 1.3)
  total = total + speed + runge_kutta(van_der_pol(target), 1.0, 0.0, 5000)
end
print(string.format("%d", math.floor(1000000 * total + 0.5)))
