precision highp float;

uniform mat4 toClip;
uniform vec3 pixels;
uniform vec4 color;
uniform vec3 paper;
varying vec3 place;

#ifdef NORMALS
varying vec3 smoothNormal;
#endif
#ifdef SCALARS
varying vec2 value;
uniform vec2 range;
uniform vec3 stops[STOPS];
#endif
#ifdef CLIP
uniform vec4 clipPlane;
#endif
#ifdef FADE
uniform vec4 fade;
#endif
#ifdef ZEBRA
// The direction of the stripes on screen, and their number.
uniform vec3 zebra;
#endif
#ifdef LIGHTS
// A position (w = 1), or the direction towards the light (w = 0).
uniform vec4 lightPlaces[LIGHTS];
uniform vec3 lightColors[LIGHTS];
uniform vec4 specular;
#endif

vec3 shade(vec3 base, vec3 normal, vec3 toEye, float mapped) {
  vec3 mirrored = reflect(-toEye, normal);
#if defined(ZEBRA)
  // The reflection of tubes of light that lie side by side on a cylinder around the model.
  float turn = atan(dot(mirrored.xy, vec2(-zebra.y, zebra.x)), mirrored.z);
  float wave = sin(2.0 * zebra.z * turn);
  float stripe = smoothstep(-1.0, 1.0, wave / max(fwidth(wave), 1e-4));
  return mix(vec3(0.07), vec3(0.97), stripe) * (0.8 + 0.2 * abs(dot(normal, toEye)));
#elif defined(LIGHTS)
  vec3 sum = vec3(0.0);
  for (int i = 0; i < LIGHTS; i++) {
    vec3 toLight = normalize(lightPlaces[i].xyz - lightPlaces[i].w * place);
    float facing = max(dot(normal, toLight), 0.0);
    float gleam = facing > 0.0 ? pow(max(dot(mirrored, toLight), 1e-6), specular.w) : 0.0;
    sum += lightColors[i] * (base * facing + specular.rgb * gleam);
  }
  return sum;
#else
  // A studio that moves with the eye: a key light from the upper left, a fill from the right, and a sky.
  vec3 key = vec3(-0.48, 0.5, 0.721);
  float light = 0.18 + 0.08 * normal.y
    + 0.66 * max(dot(normal, key), 0.0)
    + 0.19 * max(dot(normal, vec3(0.8, -0.2, 0.566)), 0.0)
    + 0.13 * max(dot(normal, toEye), 0.0);
  float gleam = pow(max(dot(mirrored, key), 0.0), 28.0);
  // A colour map is lit more evenly, so that it can be read against its legend.
  light = mix(light, 0.2 + 0.82 * light, mapped);
  // A back is duller and greyer than a front, but has no deep shadows: a sheet may well be seen from there alone.
  if (!gl_FrontFacing) {
    light = mix(0.3 + 0.44 * light, 0.08 + 0.66 * light, mapped);
    base = mix(base, vec3(dot(base, vec3(0.3, 0.5, 0.2))), 0.3 * (1.0 - mapped));
  }
  return base * pow(light, 0.62) + (0.17 - 0.11 * mapped) * gleam;
#endif
}

void main() {
  vec4 result = color;
  float mapped = 0.0;
#ifdef CLIP
  if (dot(clipPlane, vec4(place, 1.0)) > 0.0) discard;
#endif
#ifdef SCALARS
  float share = (value.x / max(value.y, 1e-6) - range.x) / (range.y - range.x);
  float at = clamp(share, 0.0, 0.9999) * float(STOPS - 1);
  mapped = step(0.5, value.y);
  result.rgb = mix(result.rgb, mix(stops[int(at)], stops[int(at) + 1], fract(at)), mapped);
#endif
#ifdef SHADED
#ifdef NORMALS
  vec3 normal = smoothNormal / max(length(smoothNormal), 1e-12) * (gl_FrontFacing ? 1.0 : -1.0);
#else
  // Scaled first, so that the cross product neither vanishes nor overflows for any size of model.
  float unit = toClip[3][3] == 0.0 ? -1.0 / place.z : toClip[1][1];
  vec3 normal = normalize(cross(dFdx(place) * unit, dFdy(place) * unit));
#endif
  result.rgb = shade(result.rgb, normal, toClip[3][3] == 0.0 ? normalize(-place) : vec3(0.0, 0.0, 1.0), mapped);
#endif
#ifdef POINTS
  vec2 offset = abs(gl_PointCoord - 0.5) * pixels.z;
#ifdef SQUARE
  float inside = 0.5 * pixels.z - max(offset.x, offset.y);
#else
  float inside = 0.5 * pixels.z - length(offset);
#endif
  if (inside < -0.25) discard;
#ifdef OUTLINED
  result.rgb = mix(paper, result.rgb, clamp(inside - 0.13 * pixels.z + 0.5, 0.0, 1.0));
  result.a *= clamp(inside + 0.5, 0.0, 1.0);
#endif
#endif
#ifdef FADE
  result.a *= 1.0 - smoothstep(0.25, 1.0, distance(place, fade.xyz) / fade.w);
#endif
  gl_FragColor = result;
}
