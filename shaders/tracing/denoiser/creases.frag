// The structure tensor of the normals: its xx, xy and yy.
vec2 normal_at(ivec2 offset)
{
  return features_at(clamp(HERE + offset, ivec2(0), push_size - 1)).normal;
}

void main()
{
  vec2 across = normal_at(ivec2(1, 0)) - normal_at(ivec2(-1, 0));
  vec2 up = normal_at(ivec2(0, 1)) - normal_at(ivec2(0, -1));
  out_0 = vec4(dot(across, across), dot(across, up), dot(up, up), 0.0);
}
