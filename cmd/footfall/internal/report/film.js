// Plays the reel that film.go describes. The canvas is drawn on in centimetres, with y upwards.
"use strict";

const element = (id) => document.getElementById(id);
const reel = JSON.parse(element("reel").textContent);
const canvas = element("view");
const pen = canvas.getContext("2d");
const slider = element("slider");
const ground = new Image();

const BLUE = "#0072b2";
const ORANGE = "#e69f00";
const SKY = "#56b4e9";
const INK = "#1e1e1e";
const LONGEST_PAUSE = 2; // s for which a frame is shown when nobody is seen after it

let pixel = 1; // cm that one CSS pixel covers
let timer = null;

function resize() {
  const [width, height] = reel.size;
  const room = { width: document.querySelector(".bar").clientWidth, height: Math.max(240, 0.72 * innerHeight) };
  pixel = Math.max(width / room.width, height / room.height);
  canvas.style.width = `${width / pixel}px`;
  canvas.style.height = `${height / pixel}px`;
  canvas.width = (width / pixel) * devicePixelRatio;
  canvas.height = (height / pixel) * devicePixelRatio;
  draw();
}

function stroke(points, colour, pixels, dashes = []) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.strokeStyle = colour;
  pen.lineWidth = pixels * pixel;
  pen.setLineDash(dashes.map((length) => length * pixel));
  pen.stroke();
}

function write(text, [x, y]) {
  pen.save();
  pen.translate(x, y);
  pen.scale(pixel, -pixel);
  pen.font = "11px system-ui, sans-serif";
  pen.fillStyle = INK;
  pen.fillText(text, 5, -5);
  pen.restore();
}

// between returns a person's points after one time, up to another.
function between(person, from, to) {
  return person.points.filter((_, i) => person.times[i] > from && person.times[i] <= to);
}

function drawRegion([x, y, along, across, degrees]) {
  pen.beginPath();
  pen.ellipse(x, y, along, across, (degrees * Math.PI) / 180, 0, 2 * Math.PI);
  pen.fillStyle = SKY;
  pen.globalAlpha = 0.15;
  pen.fill();
  pen.globalAlpha = 1;
}

function drawPerson(forecast, time) {
  const person = reel.people[forecast.person];
  const heaviest = Math.max(...forecast.weights, 0.001);
  forecast.samples.forEach((path, k) => {
    pen.globalAlpha = 0.08 + 0.92 * (forecast.weights[k] / heaviest) ** 2;
    stroke([forecast.at, ...path], ORANGE, 2);
  });
  pen.globalAlpha = 1;
  if (element("truth").checked) {
    stroke([forecast.at, ...between(person, time, time + reel.ahead + 0.001)], INK, 1, [3, 3]);
  }
  stroke([...between(person, time - reel.behind - 0.001, time), forecast.at], BLUE, 2);
  pen.beginPath();
  pen.arc(...forecast.at, 3.5 * pixel, 0, 2 * Math.PI);
  pen.fillStyle = BLUE;
  pen.fill();
  if (element("ids").checked) {
    write(person.id, forecast.at);
  }
}

function drawScale() {
  const metres = 10 ** Math.floor(Math.log10((150 * pixel) / 100));
  const start = [10 * pixel, 10 * pixel];
  stroke([start, [start[0] + 100 * metres, start[1]]], INK, 1.5);
  write(`${metres} m`, start);
}

function draw() {
  const frame = reel.frames[slider.valueAsNumber];
  pen.resetTransform();
  pen.clearRect(0, 0, canvas.width, canvas.height);
  if (ground.complete && ground.naturalWidth > 0) {
    pen.drawImage(ground, 0, 0, canvas.width, canvas.height);
  }
  const scale = devicePixelRatio / pixel;
  pen.setTransform(scale, 0, 0, -scale, 0, canvas.height);
  pen.lineJoin = "round";
  if (element("regions")?.checked) {
    frame.forecasts.forEach((forecast) => drawRegion(forecast.region));
  }
  frame.forecasts.forEach((forecast) => drawPerson(forecast, frame.time));
  drawScale();
  const clock = `${frame.time.toFixed(1)} s, frame ${frame.label}, ${frame.forecasts.length} in view`;
  element("clock").textContent = clock;
  slider.setAttribute("aria-valuetext", clock);
}

function pause() {
  clearTimeout(timer);
  timer = null;
  element("play").textContent = "Play";
}

// play shows each frame for as long as it lasted.
function play() {
  const now = slider.valueAsNumber;
  draw();
  if (now === reel.frames.length - 1) {
    pause();
    return;
  }
  element("play").textContent = "Pause";
  const seconds = Math.min(reel.frames[now + 1].time - reel.frames[now].time, LONGEST_PAUSE);
  timer = setTimeout(() => {
    slider.stepUp();
    play();
  }, 1000 * seconds);
}

element("play").addEventListener("click", () => {
  if (timer !== null) {
    pause();
    return;
  }
  if (slider.value === slider.max) {
    slider.value = 0;
  }
  play();
});
slider.addEventListener("input", pause);
document.addEventListener("input", draw);
addEventListener("resize", resize);

slider.max = reel.frames.length - 1;
if (reel.map) {
  ground.addEventListener("load", draw);
  ground.src = `data:image/png;base64,${reel.map}`;
}
resize();
