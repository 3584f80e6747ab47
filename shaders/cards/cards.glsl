// The cards are four pairs of opposite views of the subject. A pair is a column of their atlas, and
// each component of a vec4 here belongs to one pair. The fifth column holds the ground from above.

struct InCards {
  vec4 u;  // 0 to 1 across a card
  vec4 v;
  vec4 depth;  // 0 to 1, towards the camera of the pair's front card
};

// `w` is 1 for a place and 0 for a direction.
InCards in_cards(vec3 from_eye, float w)
{
  InCards at;
  at.u = shadows.card_u * vec4(from_eye, w);
  at.v = shadows.card_v * vec4(from_eye, w);
  at.depth = shadows.card_depth * vec4(from_eye, w);
  return at;
}

// Of the angle between a direction and the way to each front card's camera.
vec4 card_cosines(vec3 direction)
{
  return shadows.card_depth * vec4(direction, 0.0) * shadows.card_spans * shadows.cards.y;
}

// Column i is what pair i holds there, in its back card where `is_back` is 1.
mat4 card_texels(sampler2D picture, InCards at, vec4 is_back)
{
  ivec4 x = ivec4((clamp(at.u, 0.0, 0.999) + vec4(0.0, 1.0, 2.0, 3.0)) * shadows.cards.x);
  ivec4 y = ivec4((clamp(at.v, 0.0, 0.999) + is_back) * shadows.cards.x);
  return mat4(texelFetch(picture, ivec2(x.x, y.x), 0),
              texelFetch(picture, ivec2(x.y, y.y), 0),
              texelFetch(picture, ivec2(x.z, y.z), 0),
              texelFetch(picture, ivec2(x.w, y.w), 0));
}

// How far to believe cards that see a surface at these cosines, and so many texels from a point.
vec4 card_weights(vec4 cosines, vec4 off)
{
  vec4 near = 1.0 / (1.0 + 0.3 * off * off);
  return cosines * cosines * near * near;
}

// In the cards' atlas.
vec2 ground_card_uv(vec2 place)
{
  vec2 rim = vec2(1.0 / shadows.cards.x);
  vec2 uv = clamp(place * shadows.ground_card.xy + shadows.ground_card.zw, rim, 1.0 - rim);
  return vec2(0.8, 0.0) + uv * vec2(0.2, 0.5);
}
