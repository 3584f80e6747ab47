// The Voronoi Texture node (Worley 1996): one point in each cell of a grid of 1 to 4 dimensions.
// Components past the dimensions are zero throughout, so one routine serves them all.

#include "nodes/hash.glsl"

#define NODE_VORONOI_F1 0
#define NODE_VORONOI_F2 1
#define NODE_VORONOI_SMOOTH_F1 2

#define NODE_VORONOI_EUCLIDEAN 0
#define NODE_VORONOI_MANHATTAN 1
#define NODE_VORONOI_CHEBYCHEV 2
#define NODE_VORONOI_MINKOWSKI 3

struct VoronoiGrid {
  int dimensions;
  int metric;
  bool uses_pcg;
  float exponent;
  float randomness;
};

struct VoronoiPoint {
  float away;
  vec3 color;
  vec4 position;
};

VoronoiGrid node_voronoi_grid(int dimensions, int metric, bool uses_pcg, float exponent, float randomness)
{
  VoronoiGrid grid;
  grid.dimensions = dimensions;
  grid.metric = metric;
  grid.uses_pcg = uses_pcg;
  grid.exponent = exponent;
  grid.randomness = clamp(randomness, 0.0, 1.0);
  return grid;
}

float node_voronoi_length(VoronoiGrid grid, vec4 v)
{
  v = abs(v);
  if (grid.metric == NODE_VORONOI_MANHATTAN) {
    return dot(v, vec4(1.0));
  }
  if (grid.metric == NODE_VORONOI_CHEBYCHEV) {
    return max(max(v.x, v.y), max(v.z, v.w));
  }
  if (grid.metric == NODE_VORONOI_MINKOWSKI) {
    float sum = dot(pow(max(v, 1e-30), vec4(grid.exponent)), node_hash_axes(grid.dimensions));
    return pow(max(sum, 1e-37), 1.0 / max(grid.exponent, 1e-9));
  }
  return length(v);
}

// The cells of a block `side` wide are numbered with X running fastest.
int node_voronoi_block(VoronoiGrid grid, int side)
{
  return ivec4(side, side * side, side * side * side, side * side * side * side)[grid.dimensions - 1];
}

ivec4 node_voronoi_step(VoronoiGrid grid, int index, int side)
{
  float n = float(side);
  vec4 rows = floor((float(index) + 0.5) / vec4(1.0, n, n * n, n * n * n));
  return ivec4((rows - n * vec4(rows.yzw, 0.0) - 0.5 * (n - 1.0)) * node_hash_axes(grid.dimensions));
}

// The point of the cell at `offset` from `home`, measured from home's corner.
vec4 node_voronoi_site(VoronoiGrid grid, ivec4 home, ivec4 offset)
{
  vec4 jitter = grid.uses_pcg ? node_hash_pcg_point(home + offset, grid.dimensions) :
                                node_hash_jenkins_point(home + offset, grid.dimensions);
  return vec4(offset) + grid.randomness * jitter * node_hash_axes(grid.dimensions);
}

vec3 node_voronoi_color(VoronoiGrid grid, ivec4 cell)
{
  return grid.uses_pcg ? node_hash_pcg_point(cell, max(grid.dimensions, 3)).xyz :
                         node_hash_color(vec4(cell), grid.dimensions);
}

// The offset of the cell whose point is nearest to `local`, or second nearest, among the
// neighbours of the cell at `centre`.
ivec4 node_voronoi_search(VoronoiGrid grid, ivec4 home, ivec4 centre, vec4 local, bool second)
{
  vec2 least = vec2(3e38);
  ivec2 found = ivec2(0);
  for (int i = 0; i < node_voronoi_block(grid, 3); i++) {
    vec4 site = node_voronoi_site(grid, home, centre + node_voronoi_step(grid, i, 3));
    float away = node_voronoi_length(grid, site - local);
    found = away < least.x ? ivec2(i, found.x) : away < least.y ? ivec2(found.x, i) : found;
    least = vec2(min(away, least.x), clamp(away, least.x, least.y));
  }
  return centre + node_voronoi_step(grid, second ? found.y : found.x, 3);
}

VoronoiPoint node_voronoi_nearest(VoronoiGrid grid, vec4 p, bool second)
{
  ivec4 home = ivec4(floor(p));
  ivec4 offset = node_voronoi_search(grid, home, ivec4(0), fract(p), second);
  vec4 site = node_voronoi_site(grid, home, offset);
  VoronoiPoint it;
  it.away = node_voronoi_length(grid, site - fract(p));
  it.color = node_voronoi_color(grid, home + offset);
  it.position = floor(p) + site;
  return it;
}

// A running smooth minimum (Quilez), whose result depends on the order of the cells.
VoronoiPoint node_voronoi_smooth(VoronoiGrid grid, vec4 p, float width)
{
  ivec4 home = ivec4(floor(p));
  VoronoiPoint it;
  it.away = 0.0;
  it.color = vec3(0.0);
  it.position = vec4(0.0);
  for (int i = 0; i < node_voronoi_block(grid, 5); i++) {
    ivec4 offset = node_voronoi_step(grid, i, 5);
    vec4 site = node_voronoi_site(grid, home, offset);
    float away = node_voronoi_length(grid, site - fract(p));
    float share = i == 0 ? 1.0 : smoothstep(-width, width, it.away - away);
    float dip = width * share * (1.0 - share);
    it.away = mix(it.away, away, share) - dip;
    dip /= 1.0 + 3.0 * width;
    it.color = mix(it.color, node_voronoi_color(grid, home + offset), share) - dip;
    it.position = mix(it.position, site, share) - dip;
  }
  it.position = (floor(p) + it.position) * node_hash_axes(grid.dimensions);
  return it;
}

// `octaves` is detail, roughness and lacunarity. A fraction of detail fades the last octave in.
VoronoiPoint node_voronoi_fractal(VoronoiGrid grid, vec4 p, vec3 octaves, float smoothness, int feature, bool normalized)
{
  float roughness = clamp(octaves.y, 0.0, 1.0);
  float detail = roughness > 0.0 ? clamp(octaves.x, 0.0, 15.0) : 0.0;
  VoronoiPoint sum;
  sum.away = 0.0;
  sum.color = vec3(0.0);
  sum.position = vec4(0.0);
  float amplitude = 1.0;
  float frequency = 1.0;
  float total = 0.0;
  for (int i = 0; i <= int(ceil(detail)); i++) {
    VoronoiPoint it;
    if (feature == NODE_VORONOI_SMOOTH_F1) {
      it = node_voronoi_smooth(grid, p * frequency, clamp(0.5 * smoothness, 1e-7, 0.5));
    }
    else {
      it = node_voronoi_nearest(grid, p * frequency, feature == NODE_VORONOI_F2);
    }
    float weight = amplitude * min(detail + 1.0 - float(i), 1.0);
    sum.away += weight * it.away;
    sum.color += weight * it.color;
    sum.position = mix(sum.position, it.position / frequency, weight);
    total += weight;
    amplitude *= roughness;
    frequency *= octaves.z;
  }
  if (normalized) {
    float farthest = node_voronoi_length(grid, (0.5 + 0.5 * grid.randomness) * node_hash_axes(grid.dimensions));
    sum.away /= total * farthest * (feature == NODE_VORONOI_F2 ? 2.0 : 1.0);
    sum.color /= total;
  }
  return sum;
}

// To the nearest of the planes that lie midway between the nearest point and the others.
float node_voronoi_wall(VoronoiGrid grid, vec4 p)
{
  ivec4 home = ivec4(floor(p));
  // On a line, Blender measures from the cell's own point even where a neighbour's is nearer.
  bool is_line = grid.dimensions == 1;
  ivec4 own = is_line ? ivec4(0) : node_voronoi_search(grid, home, ivec4(0), fract(p), false);
  vec4 nearest = node_voronoi_site(grid, home, own);
  float least = 3e38;
  for (int i = 0; i < node_voronoi_block(grid, 3); i++) {
    vec4 apart = node_voronoi_site(grid, home, node_voronoi_step(grid, i, 3)) - nearest;
    if (dot(apart, apart) > 1e-4) {
      float away = dot(nearest + 0.5 * apart - fract(p), normalize(apart));
      least = min(least, is_line ? abs(away) : away);
    }
  }
  return least;
}

float node_voronoi_edge(VoronoiGrid grid, vec4 p, vec3 octaves, bool normalized)
{
  float roughness = clamp(octaves.y, 0.0, 1.0);
  float detail = roughness > 0.0 ? clamp(octaves.x, 0.0, 15.0) : 0.0;
  float farthest = 0.5 + 0.5 * grid.randomness;
  vec2 away_and_most = vec2(8.0, farthest);
  float amplitude = 1.0;
  float frequency = 1.0;
  for (int i = 0; i <= int(ceil(detail)); i++) {
    vec2 octave = vec2(node_voronoi_wall(grid, p * frequency), farthest) / frequency;
    octave.x = min(octave.x, away_and_most.x);
    away_and_most = mix(away_and_most, octave, amplitude * min(detail + 1.0 - float(i), 1.0));
    amplitude *= roughness;
    frequency *= octaves.z;
  }
  return normalized ? away_and_most.x / away_and_most.y : away_and_most.x;
}

// Half the way from the nearest point to its own nearest neighbour.
float node_voronoi_radius(VoronoiGrid grid, vec4 p)
{
  ivec4 home = ivec4(floor(p));
  ivec4 own = node_voronoi_search(grid, home, ivec4(0), fract(p), false);
  vec4 nearest = node_voronoi_site(grid, home, own);
  ivec4 other = node_voronoi_search(grid, home, own, nearest, true);
  return 0.5 * distance(node_voronoi_site(grid, home, other), nearest);
}
