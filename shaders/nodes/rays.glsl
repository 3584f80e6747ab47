// Nodes that send rays from a hit. The camera's own hits take several, and a bounce's take one.

#define NODE_RAYS_SAMPLES 8

int node_rays_count()
{
  return (interaction.bits & RAY_CAMERA) != 0 ? NODE_RAYS_SAMPLES : 1;
}

vec2 node_rays_random(int index, int dimension)
{
  return random_pair(interaction.sample_index * NODE_RAYS_SAMPLES + index, dimension);
}

// The cosine-weighted share of directions that meet nothing within `reach`, or at all if that is 0.
float node_rays_openness(vec3 normal, vec3 face_normal, float reach, int only)
{
  vec3 n = unit_or(normal, face_normal);
  float open = 0.0;
  for (int i = 0; i < node_rays_count(); i++) {
    vec3 l = cosine_direction(n, node_rays_random(i, 8));
    float nearest = interaction.error / max(abs(dot(l, face_normal)), 0.01);
    Hit hit = intersect(interaction.position, l, nearest, reach > 0.0 ? reach : FAR, RAY_SHADOW, true, 0.0, only);
    open += float(hit.instance == NO_HIT_MISS);
  }
  return open / float(node_rays_count());
}

// The mean normal of the same object within `radius`, under a cubic falloff. The surface is probed
// along three axes, which are weighed against each other (King and others 2013).
vec3 node_rays_bevel(Point point, vec3 normal, float radius)
{
  mat3 around = basis_around(point.face_normal);
  vec3 sum = point.normal * 1e-6;
  int count = radius > 0.0 && (interaction.bits & PATH_SCATTERED) == 0 ? node_rays_count() : 0;
  for (int i = 0; i < count; i++) {
    vec2 u = node_rays_random(i, 9);
    float pick = 4.0 * u.y;
    vec3 axis = pick < 2.0 ? around[2] : pick < 3.0 ? around[0] : around[1];
    float turn = TAU * fract(pick < 2.0 ? 0.5 * pick : pick);
    vec3 beside = basis_around(axis) * vec3(cos(turn), sin(turn), 0.0) * (radius * u.x);
    float height = radius * sqrt(1.0 - u.x * u.x);
    vec3 origin = interaction.position + beside + axis * height;
    float nearest = 0.0;
    for (int layer = 0; layer < 3 && nearest >= 0.0; layer++) {
      Hit hit = intersect(origin, -axis, nearest, 2.0 * height, RAY_KINDS, false, 0.0, interaction.instance);
      nearest = hit.instance < 0 ? -1.0 : hit.t + 1e-4 * radius;
      Interaction there = interaction_of(hit);
      vec3 own = cross(there.corners[1] - there.corners[0], there.corners[2] - there.corners[0]);
      vec3 face = unit_or(there.placement.to_object * unit_or(own, axis), axis);
      vec3 chances = abs(face * around) * vec3(0.25, 0.25, 0.5);
      float chance = abs(dot(face, axis)) * (pick < 2.0 ? 0.5 : 0.25);
      float falloff = max(1.0 - length(beside + axis * (height - hit.t)) / radius, 0.0);
      float weight = falloff * falloff * falloff * u.x * chance / dot(chances, chances);
      sum += hit.instance < 0 ? vec3(0.0) : unit_or(there.normals * there.weights, face) * (weight * point.facing);
    }
  }
  return unit_or(normal + unit_or(sum, point.normal) - point.normal, normal);
}
