local weeks = 48 -- size

local NONE, HUGE = -1, 1000000000
local floor, abs, min, max = math.floor, math.abs, math.min, math.max

local seed = 1957
local function between(low, high)
  seed = seed * 48271 % 2147483647
  return low + seed % (high - low + 1)
end

local function build_array(first, last, f)
  local result = {}
  for i = first, last do result[i] = f(i) end
  return result
end

local function load_van(weights, values, limit)
  local n = #weights
  local best = { [0] = build_array(0, limit, function() return 0 end) }
  for i = 1, n do
    best[i] = {}
    for w = 0, limit do
      if weights[i] > w then
        best[i][w] = best[i - 1][w]
      else
        best[i][w] = max(best[i - 1][w], best[i - 1][w - weights[i]] + values[i])
      end
    end
  end
  local chosen, room = {}, limit
  for i = n, 1, -1 do
    if best[i][room] ~= best[i - 1][room] then
      chosen[#chosen + 1] = i
      room = room - weights[i]
    end
  end
  return chosen
end

local function cut_bar(prices, bar)
  local revenue = { [0] = 0 }
  for rest = 1, bar do
    local best = 0
    for piece = 1, min(rest, #prices) do
      best = max(best, prices[piece] + revenue[rest - piece] - (piece < rest and 2 or 0))
    end
    revenue[rest] = best
  end
  return revenue[bar]
end

-- A job is {start, finish, fee}.
local function make_jobs(n)
  local time = 50
  return build_array(1, n, function()
    time = time + between(0, 5)
    return { time - between(1, 50), time, between(10, 200) }
  end)
end

local function count_finished_by(jobs, time)
  local low, high = 0, #jobs
  while low < high do
    local middle = floor((low + high) / 2)
    if jobs[middle + 1][2] <= time then low = middle + 1 else high = middle end
  end
  return low
end

local function best_fees(jobs)
  local best = { [0] = 0 }
  for i = 1, #jobs do best[i] = max(best[i - 1], jobs[i][3] + best[count_finished_by(jobs, jobs[i][1])]) end
  return best[#jobs]
end

local function shortest_round(distances)
  local home = #distances
  local n, bit = home - 1, { 1 }
  for i = 2, home do bit[i] = 2 * bit[i - 1] end
  local function has(set, stop) return floor(set / bit[stop]) % 2 == 1 end
  local all = bit[home] - 1
  local cost = build_array(0, all, function() return build_array(1, n, function() return HUGE end) end)
  for stop = 1, n do cost[bit[stop]][stop] = distances[home][stop] end
  for set = 1, all do
    for last = 1, n do
      if cost[set][last] ~= HUGE then
        for stop = 1, n do
          if not has(set, stop) then
            local larger = set + bit[stop]
            cost[larger][stop] = min(cost[larger][stop], cost[set][last] + distances[last][stop])
          end
        end
      end
    end
  end
  local best = HUGE
  for last = 1, n do best = min(best, cost[all][last] + distances[last][home]) end
  return best
end

local function share_work(hours, staff)
  local n, before = #hours, { [0] = 0 }
  for i = 1, n do before[i] = before[i - 1] + hours[i] end
  local memo = build_array(0, staff, function() return build_array(0, n, function() return NONE end) end)
  local function busiest(workers, tasks)
    if workers == 1 then return before[tasks] end
    if memo[workers][tasks] == NONE then
      local best = HUGE
      for split = 0, tasks do best = min(best, max(busiest(workers - 1, split), before[tasks] - before[split])) end
      memo[workers][tasks] = best
    end
    return memo[workers][tasks]
  end
  return busiest(staff, n)
end

local loaded, sold, fees, driven, overtime = 0, 0, 0, 0, 0
for _ = 1, weeks do
  local weights = build_array(1, 60, function() return between(5, 80) end)
  local values = build_array(1, 60, function(i) return weights[i] + between(1, 50) end)
  local chosen = load_van(weights, values, 900)
  for i = 1, #chosen do loaded = loaded + values[chosen[i]] end
  sold = sold + cut_bar(build_array(1, 60, function(k) return 3 * (k - 1) + between(1, 12) end), 600)
  fees = fees + best_fees(make_jobs(2000))
  local xs = build_array(1, 11, function() return between(0, 99) end)
  local ys = build_array(1, 11, function() return between(0, 99) end)
  driven = driven + shortest_round(build_array(1, 11, function(i)
    return build_array(1, 11, function(j) return abs(xs[i] - xs[j]) + abs(ys[i] - ys[j]) end)
  end))
  overtime = overtime + share_work(build_array(1, 90, function() return between(1, 9) end), 8)
end
print(string.format("loaded: %d\nsold: %d\nfees: %d\ndriven: %d\n%d", loaded, sold, fees, driven, overtime))
