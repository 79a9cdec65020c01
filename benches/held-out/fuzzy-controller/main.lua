local n = 290 -- size

local floor, abs, min, max = math.floor, math.abs, math.min, math.max

local function plus(a, b) return a + b end
local function clamp(x) return max(0, min(1000, x)) end

local function reduce(combine, term, low, high)
  local sofar = term(low)
  for i = low + 1, high do sofar = combine(sofar, term(i)) end
  return sofar
end

local function choose(design, i, bound)
  local x = (design * 7919 + i * 104729 + 1) % 1000003
  return (x * x + 12345) % 1000003 % bound
end

local function triangle(centre, width)
  return function(x) return max(0, 1000 - floor(abs(x - centre) * 1000 / width)) end
end

local function plateau(centre, width)
  return function(x) return clamp(2000 - floor(abs(x - centre) * 2000 / width)) end
end

local function bell(centre, width)
  return function(x)
    local d = 2 * abs(x - centre)
    return floor(1000 * width * width / (width * width + d * d))
  end
end

local shape = { [0] = triangle, plateau, bell }

local hedge = {
  [0] = function(t) return floor(t * t / 1000) end,
  function(t) return floor(t * (2000 - t) / 1000) end,
  function(t) return t end,
}

local conjunction = {
  [0] = min,
  function(a, b) return floor(a * b / 1000) end,
  function(a, b) return max(0, a + b - 1000) end,
  function(a, b) return floor(a * b / (2000 - a - b + floor(a * b / 1000))) end,
}

local function opposite(t) return 1000 - t end
local function dual(op) return function(a, b) return opposite(op(opposite(a), opposite(b))) end end

local function error_is(set) return function(err) return set(err) end end
local function trend_is(set) return function(_, trend) return set(trend) end end
local function modify(change, p) return function(err, trend) return change(p(err, trend)) end end
local function connect(op, p, q) return function(err, trend) return op(p(err, trend), q(err, trend)) end end

local function rule(implies, condition, powers)
  return function(err, trend)
    local strength = condition(err, trend)
    return function(power) return implies(strength, powers(power)) end
  end
end

local function together(op, first, second)
  return function(err, trend)
    local a, b = first(err, trend), second(err, trend)
    return function(power) return op(a(power), b(power)) end
  end
end

local function centroid(set)
  local moment, mass = 0, 0
  for power = 0, 1000, 125 do
    local t = set(power)
    moment, mass = moment + power * t, mass + t
  end
  return mass == 0 and 0 or floor(moment / mass)
end

local function peak(set) return reduce(max, function(i) return set(125 * i) * 1001 + 125 * i end, 0, 8) % 1001 end

local function make_controller(design)
  local function pick(i, bound) return choose(design, i, bound) end
  local both, either, implies = conjunction[pick(0, 4)], dual(conjunction[pick(1, 4)]), conjunction[pick(2, 2)]
  local function set(i, centre) return shape[pick(i, 3)](centre, 200 + pick(i + 1, 300)) end
  local function make_rule(r)
    local i, err, trend = 10 * r + 10, 250 * (r % 5), 250 + 500 * floor(r / 5)
    local condition = connect(both, modify(hedge[pick(i, 3)], error_is(set(i + 1, err))), trend_is(set(i + 3, trend)))
    local extra = pick(i + 5, 4)
    if extra == 0 then
      condition = connect(either, condition, error_is(triangle(err, 100)))
    elseif extra == 1 then
      condition = connect(both, condition, modify(opposite, trend_is(triangle(1000 - trend, 200))))
    end
    return rule(implies, condition, set(i + 6, clamp(1250 - err - floor(trend / 2))))
  end
  local rules = reduce(function(a, b) return together(either, a, b) end, make_rule, 0, 9)
  local decide = pick(3, 4) == 0 and peak or centroid
  return function(err, trend) return decide(rules(err, trend)) end
end

local function steady(level) return function() return level end end
local function swinging(period, height)
  return function(minute) return floor(abs(minute % period * 2 - period) * height / period) end
end
local function front(at, before, after)
  return function(minute)
    if minute < at then return before(minute) end
    return after(minute)
  end
end
local function blend(op, f, g) return function(minute) return op(f(minute), g(minute)) end end

local function weather(k)
  if k == 0 then return blend(plus, steady(100), swinging(24, 200)) end
  if k == 1 then return front(20, steady(400), swinging(10, 100)) end
  return blend(max, swinging(30, 450), swinging(7, 250))
end

local function room(leak)
  return function(inside, outside, power) return floor((inside * (100 - leak) + outside * leak + power * 8) / 100) end
end

local function trial(controller, plant, outside, wanted)
  local before, now, cost = 350, 350, 0
  for minute = 0, 39 do
    local power = controller(clamp(500 + 3 * (now - wanted)), clamp(500 + 10 * (now - before)))
    cost = cost + abs(now - wanted) + floor(power / 100)
    before, now = now, plant(now, outside(minute), power)
  end
  return cost
end

local function cost_of(controller)
  return reduce(plus, function(k) return trial(controller, room(8 + 2 * k), weather(k), 500 + 30 * k) end, 0, 2)
end

local best, total = 99999, 0
for design = 1, n do
  local cost = cost_of(make_controller(design))
  best, total = min(best, cost), total + cost
end
print(string.format("%d: Number", total * 100000 + best))
