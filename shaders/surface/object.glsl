// The instance being drawn, for materials whose shape sets `uses_object`.
// The varying `object_position` is the point in the object's own space.

mat3 object_to_world()
{
  Instance it = instances.at[instance_index];
  return transpose(mat3(it.row_x.xyz, it.row_y.xyz, it.row_z.xyz));
}

vec3 object_location()
{
  Instance it = instances.at[instance_index];
  return vec3(it.row_x.w, it.row_y.w, it.row_z.w);
}

vec4 object_color()
{
  return instances.at[instance_index].color;
}

// A random number, and the pass index.
vec4 object_info()
{
  return instances.at[instance_index].info;
}
