local maps = 4 -- size

local SIDE, TRIPS, FAR = 70, 12, 1000000000
local floor = math.floor

local function make_random(state)
  return function(bound)
    state = state * 48271 % 2147483647
    return state % bound
  end
end

local function filled(n, x)
  local array = {}
  for i = 1, n do array[i] = x end
  return array
end

-- A road is {from, to, minutes}.
local function make_roads(side, random)
  local roads = {}
  for row = 1, side do
    for column = 1, side do
      local town = (row - 1) * side + column
      if column < side then roads[#roads + 1] = { town, town + 1, 5 + random(40) } end
      if row < side and (column == 1 or random(10) < 8) then roads[#roads + 1] = { town, town + side, 5 + random(40) } end
    end
  end
  for _ = 1, side do roads[#roads + 1] = { 1 + random(side * side), 1 + random(side * side), 100 + random(200) } end
  return roads
end

local function make_graph(towns, roads)
  local graph = {}
  for i = 1, towns do graph[i] = {} end
  for i = 1, #roads do
    local road = roads[i]
    local from, to = graph[road[1]], graph[road[2]]
    from[#from + 1] = { road[2], road[3] }
    to[#to + 1] = { road[1], road[3] }
  end
  return graph
end

-- An entry of a heap is {priority, item}.
local function make_heap() return { entries = {}, size = 0 } end

local function heap_insert(heap, priority, item)
  local entries, i = heap.entries, heap.size + 1
  entries[i] = { priority, item }
  heap.size = i
  while i > 1 do
    local parent = floor(i / 2)
    if entries[parent][1] <= priority then break end
    entries[i], entries[parent] = entries[parent], entries[i]
    i = parent
  end
end

local function heap_extract(heap)
  local entries, size = heap.entries, heap.size - 1
  local top = entries[1]
  heap.size = size
  entries[1] = entries[size + 1]
  local i = 1
  while 2 * i <= size do
    local child = 2 * i
    if child < size and entries[child + 1][1] < entries[child][1] then child = child + 1 end
    if entries[i][1] <= entries[child][1] then break end
    entries[i], entries[child] = entries[child], entries[i]
    i = child
  end
  return top
end

local function dijkstra(graph, source)
  local distance, previous, heap = filled(#graph, FAR), filled(#graph, -1), make_heap()
  distance[source] = 0
  heap_insert(heap, 0, source)
  while heap.size > 0 do
    local entry = heap_extract(heap)
    local u = entry[2]
    if entry[1] <= distance[u] then
      for i = 1, #graph[u] do
        local edge = graph[u][i]
        local v = edge[1]
        if distance[u] + edge[2] < distance[v] then
          distance[v] = distance[u] + edge[2]
          previous[v] = u
          heap_insert(heap, distance[v], v)
        end
      end
    end
  end
  return distance, previous
end

local function route_length(previous, town)
  local count = 0
  while previous[town] ~= -1 do count, town = count + 1, previous[town] end
  return count
end

local function fewest_roads(graph, source, target)
  local hops, queue, front, back = filled(#graph, -1), { source }, 1, 1
  hops[source] = 0
  while front <= back do
    local u = queue[front]
    if u == target then return hops[u] end
    local edges = graph[u]
    for i = 1, #edges do
      local v = edges[i][1]
      if hops[v] == -1 then
        hops[v] = hops[u] + 1
        back = back + 1
        queue[back] = v
      end
    end
    front = front + 1
  end
  return -1
end

local function find(parent, town)
  if parent[town] ~= town then parent[town] = find(parent, parent[town]) end
  return parent[town]
end

local function kruskal(towns, roads)
  local heap, parent = make_heap(), {}
  for i = 1, #roads do heap_insert(heap, roads[i][3], i) end
  for i = 1, towns do parent[i] = i end
  local parts, total = towns, 0
  while parts > 1 do
    local road = roads[heap_extract(heap)[2]]
    local a, b = find(parent, road[1]), find(parent, road[2])
    if a ~= b then
      parent[a] = b
      parts = parts - 1
      total = total + road[3]
    end
  end
  return total
end

local random, towns = make_random(2718), SIDE * SIDE
local minutes, detours, winter = 0, 0, 0
for _ = 1, maps do
  local roads = make_roads(SIDE, random)
  local graph = make_graph(towns, roads)
  for _ = 1, TRIPS do
    local source = 1 + random(towns)
    local target = 1 + random(towns)
    local distance, previous = dijkstra(graph, source)
    minutes = minutes + distance[target]
    detours = detours + route_length(previous, target) - fewest_roads(graph, source, target)
  end
  winter = winter + kruskal(towns, roads)
end
print(string.format("minutes: %d\nextra junctions: %d\n%d", minutes, detours, winter))
