local n = 3 -- size

local round_down, abs, min, max = math.floor, math.abs, math.min, math.max

local function mix(hash, x) return (hash * 1009 + x) % 1000000007 end

local function build(low, high, element)
  if high - low == 1 then
    local value = element(low)
    return function() return value end
  end
  local middle = round_down((low + high) / 2)
  local left, right = build(low, middle, element), build(middle, high, element)
  return function(i)
    if i < middle then return left(i) end
    return right(i)
  end
end

local function tabulate(count, element) return build(0, count, element) end

local function scramble(x) return (x * x + 12345) % 1000003 end
local function noise(seed, i) return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i) end

local columns, rows = 17, 13

local function grid(cell)
  return tabulate(rows, function(y) return tabulate(columns, function(x) return cell(x, y) end) end)
end

local dry, wet, crowded, shelf = 0, 1, 2, 3

local function warehouse(seed)
  return grid(function(x, y)
    local luck = noise(seed, y * columns + x) % 10
    if x % 4 == 2 and y % 4 ~= 0 then return shelf end
    return luck < 2 and wet or luck < 3 and crowded or dry
  end)
end

local function step_cost(ground) return ground == crowded and 400 or 100 end
local function slip_percent(ground) return ground == wet and 25 or 5 end

local docks = 5
local function dock_x(dock) return dock * 4 end
local function dock_y(seed, dock) return noise(seed + 77, dock) % rows end

local function move(floor, x, y, heading)
  local to_x = heading == 1 and x + 1 or heading == 3 and x - 1 or x
  local to_y = heading == 2 and y + 1 or heading == 0 and y - 1 or y
  if to_x < 0 or to_x >= columns or to_y < 0 or to_y >= rows or floor(to_y)(to_x) == shelf then return x, y end
  return to_x, to_y
end

local function certainly(outcome) return function(measure) return measure(outcome) end end

local function chance(percent, rare, usual)
  return function(measure) return round_down((percent * rare(measure) + (100 - percent) * usual(measure)) / 100) end
end

local function slips(ground, heading)
  local sideways = chance(50, certainly((heading + 1) % 4), certainly((heading + 3) % 4))
  return chance(2 * slip_percent(ground), sideways, certainly(heading))
end

local function prospects(floor, values, x, y)
  local ground = floor(y)(x)
  local onward = tabulate(4, function(heading)
    local to_x, to_y = move(floor, x, y, heading)
    return values(to_y)(to_x)
  end)
  return function(heading) return step_cost(ground) + slips(ground, heading)(onward) end
end

local function least(count, cost)
  local best = cost(0)
  for i = 1, count - 1 do best = min(best, cost(i)) end
  return best
end

local function cheapest(count, cost)
  local best = 0
  for i = 1, count - 1 do
    if cost(i) < cost(best) then best = i end
  end
  return best
end

local function solve(floor, goal_x, goal_y)
  local values = grid(function(x, y) return 100 * (abs(x - goal_x) + abs(y - goal_y)) end)
  repeat
    local better = grid(function(x, y)
      if x == goal_x and y == goal_y or floor(y)(x) == shelf then return 0 end
      return least(4, prospects(floor, values, x, y))
    end)
    local change = 0
    for y = 0, rows - 1 do
      for x = 0, columns - 1 do change = max(change, abs(better(y)(x) - values(y)(x))) end
    end
    values = better
  until change <= 2
  return values
end

local function policy_of(floor, values)
  return grid(function(x, y) return cheapest(4, prospects(floor, values, x, y)) end)
end

local function nothing() return false end
local function with(added, set) return function(dock) return dock == added or set(dock) end end
local never = 100000000

local function tour_cost(leg, left, seen, here)
  return function(next)
    if seen(next) then return never end
    if left == 1 then return leg(here, next) + leg(next, 0) end
    return leg(here, next) + least(docks, tour_cost(leg, left - 1, with(next, seen), next))
  end
end

local function best_tour(leg, left, seen, here)
  if left == 0 then return function() return 0 end end
  local next = cheapest(docks, tour_cost(leg, left, seen, here))
  local rest = best_tour(leg, left - 1, with(next, seen), next)
  return function(i) return i == 0 and next or rest(i - 1) end
end

local function drive(seed, floor, policies, tour, luck)
  local leg, spent, x, y = 0, 0, dock_x(0), dock_y(seed, 0)
  while leg < docks do
    local dock = tour(leg)
    if x == dock_x(dock) and y == dock_y(seed, dock) then
      leg = leg + 1
    else
      local ground, roll = floor(y)(x), luck % 100
      local veer = roll < slip_percent(ground) and 1 or roll < 2 * slip_percent(ground) and 3 or 0
      x, y = move(floor, x, y, (policies(dock)(y)(x) + veer) % 4)
      spent, luck = spent + step_cost(ground), luck * 48271 % 2147483647
    end
  end
  return spent
end

local hash = 0
for seed = 0, n - 1 do
  local floor = warehouse(seed)
  local values = tabulate(docks, function(dock) return solve(floor, dock_x(dock), dock_y(seed, dock)) end)
  local policies = tabulate(docks, function(dock) return policy_of(floor, values(dock)) end)
  local function leg(from, to) return values(to)(dock_y(seed, from))(dock_x(from)) end
  local tour = best_tour(leg, docks - 1, with(0, nothing), 0)
  local planned, driven = 0, 0
  for i = 0, docks - 1 do planned = planned + leg(i == 0 and 0 or tour(i - 1), tour(i)) end
  for i = 0, 299 do driven = driven + drive(seed, floor, policies, tour, 1 + noise(seed, i)) end
  hash = mix(mix(hash, planned), driven)
end
print(string.format("%d: Number", hash))
