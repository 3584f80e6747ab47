// The ground's maps cover the whole plane, with most of their texels near the subject.

vec2 ground_uv(vec2 place)
{
  vec2 x = (place - shadows.ground_map.xy) * shadows.ground_map.zw;
  return 0.5 + 0.5 * x * inversesqrt(1.0 + x * x);
}

// `screen` runs from -1 to 1.
vec3 ground_place(vec2 screen)
{
  vec2 x = screen * inversesqrt(1.0 - screen * screen);
  return vec3(x / shadows.ground_map.zw + shadows.ground_map.xy, shadows.ground.w);
}

bool is_on_ground(vec3 place, vec3 normal)
{
  return abs(place.z - shadows.ground.w) < shadows.pixel.z && normal.z > 0.99;
}
