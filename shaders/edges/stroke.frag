// A stroke's coverage, in the channel of its pen, where the middle of the stroke is not hidden.
#define THIN_PEN 2

float depth_at(ivec2 texel)
{
  return texelFetch(depths, clamp(texel, ivec2(0), textureSize(depths, 0) - 1), 0).r;
}

void main()
{
  float along = clamp(place.x, 0.0, place.z);
  float width = pen == THIN_PEN ? 0.5 * push_width : push_width;
  float away = length(vec2(place.x - along, place.y));
  float cover = clamp(0.5 * max(width, 1.0) + 0.5 - away, 0.0, 1.0) * min(width, 1.0);

  // Of the four samples around a visible edge, one at least is not in front of it.
  ivec2 texel = ivec2(floor(line.xy + along * line.zw - 0.5));
  float farthest = max(max(depth_at(texel), depth_at(texel + ivec2(1, 0))),
                       max(depth_at(texel + ivec2(0, 1)), depth_at(texel + ivec2(1, 1))));
  float depth = mix(line_depths.x, line_depths.y, along / max(place.z, 1e-4));
  bool is_seen = depth - (push_bias.x + push_bias.y * depth) <= farthest && depth <= 1.0;
  out_color = vec4(float(pen == 0), float(pen == 1), float(pen == 2), 0.0) * (is_seen ? cover : 0.0);
}
