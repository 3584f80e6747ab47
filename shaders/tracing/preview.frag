// Shades the rasterised picture by how a much smaller traced one differs from it. Of the four
// nearest traced pixels, those count that lie on a like colour (Kopf and others 2007).
#define DARK 0.02  // below it a difference is added, and above it multiplied

void main()
{
  vec4 own = rasterised(HERE);
  ivec2 size = push_sizes.zw;
  vec2 scale = vec2(push_sizes.xy) / vec2(size);
  vec2 place = (vec2(HERE) + 0.5) / scale - 0.5;
  vec4 sum = vec4(0.0);
  float total = 0.0;
  for (int corner = 0; corner < 4; corner++) {
    ivec2 tap = ivec2(floor(place)) + ivec2(corner & 1, corner >> 1);
    vec2 near = 1.001 - abs(place - vec2(tap));
    tap = clamp(tap, ivec2(0), size - 1);
    vec4 before = rasterised(ivec2((vec2(tap) + 0.5) * scale));
    vec4 after = traced(tap);
    vec4 apart = (own - before) / (abs(own) + abs(before) + DARK);
    float weight = near.x * near.y / (0.002 + dot(apart, apart));
    sum += weight * (own + (after - before) * vec4(min((abs(own.rgb) + DARK) / (abs(before.rgb) + DARK), 1.5), 1.0));
    total += weight;
  }
  out_0 = clamp(sum / total, vec4(0.0), vec4(vec3(push_ceiling), 1.0));
}
