// A catcher's darkness, of its diffuse light and its reflection together.

void main()
{
  vec2 uv = 0.5 * screen + 0.5;
  vec3 sheen = textureLod(found, uv, 0.0).xyz + vec3(0.0, 0.0, 1e-3);
  float darkness = textureLod(ground_darkness, uv, 0.0).r;
  out_color = vec4(clamp((darkness * sheen.z + sheen.x) / (sheen.z + sheen.y), 0.0, 1.0));
}
