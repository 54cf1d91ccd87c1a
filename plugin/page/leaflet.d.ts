// The server gives Leaflet as leaflet.js. This tells the type checker what that holds.
export * from "leaflet";
