// Traces a scene of spheres over a chequered floor, with shadows and reflections. Vectors are structs.

struct Vec { x: Double; y: Double; z: Double }

struct Ray { origin: Vec; direction: Vec }

enum Shape {
  Sphere(Vec, Double);
  Floor(Double);
}

struct Body { shape: Shape; colour: Vec; shine: Double }

enum Hit {
  Miss;
  At(Double, Body);
}

fn vec(x: Double, y: Double, z: Double) -> Vec { Vec::{ x: x, y: y, z: z } }

fn add(a: Vec, b: Vec) -> Vec { vec(a.x + b.x, a.y + b.y, a.z + b.z) }

fn sub(a: Vec, b: Vec) -> Vec { vec(a.x - b.x, a.y - b.y, a.z - b.z) }

fn scale(a: Vec, k: Double) -> Vec { vec(a.x * k, a.y * k, a.z * k) }

fn dot(a: Vec, b: Vec) -> Double { a.x * b.x + a.y * b.y + a.z * b.z }

fn unit(a: Vec) -> Vec { scale(a, 1.0 / sqrt(dot(a, a))) }

let body_count: Int = 13;
let light: Vec = unit(vec(-1.0, 2.0, -1.5));

fn new_scene() -> Array[Body] {
  let scene = Array::make(body_count, Body::{ shape: Floor(-1.0), colour: vec(0.9, 0.9, 0.9), shine: 0.3 });
  let mut i = 1;
  while i < body_count {
    let column = float_of_int((i - 1) % 4);
    let row = float_of_int((i - 1) / 4);
    let centre = vec(column * 1.6 - 2.4, row * 0.7 - 0.4, 4.0 + row * 1.5);
    scene[i] = Body::{ shape: Sphere(centre, 0.6), colour: vec(column / 3.0, 0.5, row / 2.0), shine: 0.5 };
    i = i + 1;
  }
  scene
}

// How far along the ray the shape is, or a negative number if the ray misses it.
fn distance(shape: Shape, ray: Ray) -> Double {
  match shape {
    Sphere(centre, radius) => {
      let offset = sub(centre, ray.origin);
      let along = dot(offset, ray.direction);
      let square = along * along - dot(offset, offset) + radius * radius;
      if square < 0.0 { -1.0 } else { along - sqrt(square) }
    };
    Floor(height) => if ray.direction.y < 0.0 { (height - ray.origin.y) / ray.direction.y } else { -1.0 };
  }
}

fn normal_at(shape: Shape, point: Vec) -> Vec {
  match shape {
    Sphere(centre, _) => unit(sub(point, centre));
    Floor(_) => vec(0.0, 1.0, 0.0);
  }
}

fn colour_at(body: Body, point: Vec) -> Vec {
  match body.shape {
    Floor(_) => if int_of_float(floor(point.x) + floor(point.z)) % 2 == 0 { body.colour } else { scale(body.colour, 0.2) };
    _ => body.colour;
  }
}

fn nearest(scene: Array[Body], ray: Ray) -> Hit {
  let mut hit = Miss;
  let mut limit = 1000000.0;
  let mut i = 0;
  while i < body_count {
    let t = distance(scene[i].shape, ray);
    if t > 0.0001 && t < limit {
      limit = t;
      hit = At(t, scene[i]);
    }
    i = i + 1;
  }
  hit
}

fn trace(scene: Array[Body], ray: Ray, depth: Int) -> Vec {
  match nearest(scene, ray) {
    Miss => vec(0.4, 0.6, 0.8 + 0.2 * ray.direction.y);
    At(t, body) => {
      let point = add(ray.origin, scale(ray.direction, t));
      let normal = normal_at(body.shape, point);
      let brightness = match nearest(scene, Ray::{ origin: point, direction: light }) {
        Miss => 0.1 + 0.9 * abs_float(dot(normal, light));
        At(_, _) => 0.1;
      };
      let own = scale(colour_at(body, point), brightness);
      if depth == 0 { return own; }
      let bounce = sub(ray.direction, scale(normal, 2.0 * dot(ray.direction, normal)));
      let mirrored = trace(scene, Ray::{ origin: point, direction: bounce }, depth - 1);
      add(scale(own, 1.0 - body.shine), scale(mirrored, body.shine))
    };
  }
}

fn main {
  let size = read_int();
  let scene = new_scene();
  let mut check = 0;
  let mut row = 0;
  while row < size {
    let mut column = 0;
    while column < size {
      let toward = vec(float_of_int(column) / float_of_int(size) - 0.5, 0.4 - float_of_int(row) / float_of_int(size), 0.8);
      let colour = trace(scene, Ray::{ origin: vec(0.0, 0.5, 0.0), direction: unit(toward) }, 4);
      check = check * 31 + int_of_float(255.0 * dot(colour, vec(0.3, 0.6, 0.1)));
      column = column + 1;
    }
    row = row + 1;
  }
  print_int(check);
}
