import { render } from "preact";
import "uplot/dist/uPlot.min.css";
import { App } from "./app.js";
import "./style/base.css";
import "./style/layout.css";
import "./style/sidebar.css";
import "./style/parts.css";
import "./style/results.css";
import "./style/plot.css";

render(<App />, document.body);
