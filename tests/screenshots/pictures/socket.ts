import { SOCKET } from '../../support/socket';

const STEPS = Object.keys(SOCKET);

const upTo = (last) => async (app) => {
  for (const step of STEPS.slice(0, STEPS.indexOf(last) + 1)) await SOCKET[step](app);
};

export const pictures = {
  'socket-crop': upTo('mark'),
  'socket-girths': upTo('girths'),
  'socket-relief': upTo('relief'),
  async 'socket-solid'(app) {
    await upTo('thicken')(app);
    await app.drag([{ x: 400, y: 300 }, { x: 430, y: 380 }]); // prettier-ignore
  },
};
