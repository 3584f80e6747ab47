// Rays through the cards. A place is solid if it lies between the two surfaces of every pair.
#include "cards/cards.glsl"

#define MOST_STEPS 48
#define RAY_LIFT 1.5  // lengths are in the cards' texels
#define FINEST_STEP 0.8
#define SKIN 0.9  // or a ray would pass a sheet, whose texels each pair sees at other depths
#define HIT_SLACK 3.0

#define MISSED 0
#define HIT 1
#define LOST 2  // in a hollow that no card sees

struct Spans {
  vec4 front;
  vec4 back;
};

Spans spans_at(InCards at)
{
  mat4 depths = card_texels(card_depths, at, vec4(0.0));
  Spans spans;
  spans.front = vec4(depths[0].x, depths[1].x, depths[2].x, depths[3].x);
  spans.back = vec4(depths[0].y, depths[1].y, depths[2].y, depths[3].y);
  return spans;
}

InCards moved(InCards start, InCards along, float run)
{
  start.u += along.u * run;
  start.v += along.v * run;
  start.depth += along.depth * run;
  return start;
}

// How far the ray gets, or -1 if it meets nothing. A step is free if some pair sees both of its
// ends on the same side, so that none passes a thin wall.
float march(vec3 place, vec3 direction, bool is_wanted)
{
  vec3 inverse_way = 1.0 / (direction + (step(0.0, direction) - 0.5) * 1e-9);
  vec3 middle = (shadows.card_centre.xyz - place) * inverse_way;
  vec3 reach = shadows.card_extent.xyz * abs(inverse_way);
  vec3 enters = middle - reach;
  vec3 leaves = middle + reach;
  float run = max(max(enters.x, enters.y), max(enters.z, 0.0));
  float end = is_wanted ? min(min(leaves.x, leaves.y), leaves.z) : -1.0;

  InCards start = in_cards(place, 1.0);
  InCards along = in_cards(direction, 0.0);
  float longest = shadows.cards.y * max(shadows.cards.x / 20.0, 3.0);
  float stride = clamp(run, 3.0 * shadows.cards.y, longest);
  vec4 skin = SKIN / shadows.card_spans;
  vec4 was_before = vec4(1.0);
  vec4 was_behind = vec4(1.0);
  float next = run;
  int steps = 0;
  do {
    InCards at = moved(start, along, next);
    Spans spans = spans_at(at);
    vec4 is_before = step(spans.front + skin, at.depth);
    vec4 is_behind = step(at.depth, spans.back - skin);
    bool is_free = dot(was_before, is_before) + dot(was_behind, is_behind) > 0.0;
    run = is_free ? next : run;
    was_before = is_free ? is_before : was_before;
    was_behind = is_free ? is_behind : was_behind;
    stride = is_free ? min(1.4 * stride, longest) : 0.35 * stride;
    next = run + stride;
  } while (++steps < MOST_STEPS && run < end && stride > 0.35 * FINEST_STEP * shadows.cards.y);
  return run < end ? next : -1.0;
}

struct Hit {
  int kind;
  vec3 place;
  vec2 uv;  // in the cards' atlas
  vec3 normal;
  float cover;  // the share of the texels around `uv` that hold a surface
  float roughness;
};

Hit trace(vec3 place, vec3 normal, vec3 direction, bool is_wanted)
{
  place += normal * (RAY_LIFT * shadows.cards.y);
  float run = march(place, direction, is_wanted);
  Hit hit;
  hit.place = place + direction * max(run, 0.0);

  // The card that has a surface nearest to there, and looks most along the ray.
  InCards at = in_cards(hit.place, 1.0);
  Spans spans = spans_at(at);
  vec4 turned = 1.5 * card_cosines(direction);
  vec4 of_front = abs(at.depth - spans.front) * shadows.card_spans + turned;
  vec4 of_back = abs(at.depth - spans.back) * shadows.card_spans - turned;
  vec4 off = min(of_front, of_back);
  vec4 x = (at.u + vec4(0.0, 1.0, 2.0, 3.0)) * 0.2;
  vec4 y = (at.v + step(of_back, of_front)) * 0.5;
  vec3 first = off.x < off.y ? vec3(x.x, y.x, off.x) : vec3(x.y, y.y, off.y);
  vec3 second = off.z < off.w ? vec3(x.z, y.z, off.z) : vec3(x.w, y.w, off.w);
  vec3 best = first.z < second.z ? first : second;

  hit.uv = best.xy;
  vec4 lie = textureLod(card_normals, hit.uv, 0.0);
  hit.cover = max(length(lie.xyz), 0.05);
  hit.normal = lie.xyz / hit.cover;
  hit.roughness = min(lie.w / hit.cover, 1.0);
  hit.kind = run < 0.0 ? MISSED : best.z < HIT_SLACK && dot(hit.normal, direction) < 0.3 ? HIT : LOST;
  return hit;
}
